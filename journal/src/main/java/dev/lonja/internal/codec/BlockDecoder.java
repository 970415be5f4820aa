package dev.lonja.internal.codec;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.BookView;
import dev.lonja.internal.records.EventRecord;
import java.io.IOException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads the events of one block after another, from a checkpoint on. Damage throws {@link
 * MalformedException}, after which the decoder is of no more use. One thread owns it.
 */
public interface BlockDecoder {
  /** The sections of one block. A section is read from the disk only when it is opened. */
  interface Sections {
    ByteReader open(int section) throws IOException;
  }

  /**
   * Goes on to the next block.
   *
   * @param isState whether the block belongs to the checkpoint at which this decoder begins
   * @param slots a bit for each slot of the instruments' state to read, besides facts and markets
   */
  void begin(Sections block, boolean isState, int slots) throws IOException;

  /** Goes past the last block of a later checkpoint, which says nothing new. */
  void skipState(Sections block, int slots) throws IOException;

  boolean hasNext();

  /** The number of the event that {@link #take} would take. */
  long nextSeq();

  /** The receive time of the event that {@link #take} would take. */
  long nextNs();

  /** Decodes the next event. The methods below describe that event until the next call. */
  void take();

  /** Null if the event is not a book. */
  @Nullable BookView book();

  String source();

  int sizeScale();

  EventRecord record();

  /** Notes the book that was taken last for {@link #giveDeferred}. It says false if it cannot. */
  default boolean deferBook() {
    return false;
  }

  default int deferredBooks() {
    return 0;
  }

  /** Gives the latest book of each instrument that was noted since the last call. */
  default void giveDeferred(Consumer<Entry> action) {}
}
