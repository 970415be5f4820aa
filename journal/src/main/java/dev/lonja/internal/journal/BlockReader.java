package dev.lonja.internal.journal;

import dev.lonja.internal.codec.ByteReader;
import dev.lonja.internal.codec.EventReader;
import dev.lonja.internal.hub.Entry;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;

/** Reads the events of one block after another. A block of state begins the codecs anew. */
final class BlockReader implements Walk.Parser<List<Entry>> {
  private final Reading.Filter filter;
  private EventReader facts = new EventReader();
  private EventReader updates = new EventReader();

  private boolean hasReadState;

  BlockReader(Reading.Filter filter) {
    this.filter = filter;
  }

  @Override
  public List<Entry> parse(Block block, FileChannel file) throws IOException {
    if (block.kind() == Block.STATE) {
      facts = new EventReader(filter.instruments());
      updates = new EventReader(filter.instruments());
    }
    List<Entry> first = read(facts, block.unpack(file, Block.FACTS));
    if (filter.states() == Reading.States.NONE
        || (filter.states() == Reading.States.FIRST && hasReadState)) {
      return first;
    }
    List<Entry> second = read(updates, block.unpack(file, Block.UPDATES));
    if (block.kind() == Block.STATE) {
      hasReadState = true;
      first.addAll(second);
      return first;
    }
    return merge(first, second);
  }

  private static List<Entry> read(EventReader reader, ByteReader in) {
    List<Entry> entries = new ArrayList<>();
    while (in.hasMore()) {
      Entry entry = reader.read(in);
      if (entry != null) {
        entries.add(entry);
      }
    }
    return entries;
  }

  private static List<Entry> merge(List<Entry> a, List<Entry> b) {
    List<Entry> merged = new ArrayList<>(a.size() + b.size());
    int i = 0;
    int j = 0;
    while (i < a.size() || j < b.size()) {
      boolean fromA = j == b.size() || (i < a.size() && a.get(i).seq() < b.get(j).seq());
      merged.add(fromA ? a.get(i++) : b.get(j++));
    }
    return merged;
  }
}
