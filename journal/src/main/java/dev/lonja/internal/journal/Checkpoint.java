package dev.lonja.internal.journal;

import dev.lonja.internal.codec.ByteReader;
import dev.lonja.internal.codec.ByteWriter;
import java.util.ArrayList;
import java.util.List;

/** A place at which reading can begin: a block of full state, as of a time and a number. */
record Checkpoint(long offset, long timeNs, long seq) {
  static ByteWriter write(List<Checkpoint> chapters) {
    ByteWriter out = new ByteWriter();
    for (Checkpoint chapter : chapters) {
      out.unsigned(chapter.offset);
      out.signed(chapter.timeNs);
      out.signed(chapter.seq);
    }
    return out;
  }

  static List<Checkpoint> read(ByteReader in) {
    List<Checkpoint> chapters = new ArrayList<>();
    while (in.hasMore()) {
      chapters.add(new Checkpoint(in.unsigned(), in.signed(), in.signed()));
    }
    return chapters;
  }
}
