package dev.lonja.internal.journal;

import dev.lonja.internal.codec.ByteReader;
import dev.lonja.internal.codec.ByteWriter;
import java.util.ArrayList;
import java.util.List;

/** The whole checkpoints of one segment. */
final class Checkpoints {
  /** A place at which reading can begin: the full state as of a time and a number. */
  record Checkpoint(long offset, long timeNs, long seq) {}

  private final List<Checkpoint> all = new ArrayList<>();
  private long firstPartAt = Long.MAX_VALUE;

  List<Checkpoint> all() {
    return List.copyOf(all);
  }

  /** Takes the segment's next block. */
  void note(int kind, long offset, Block.Extent extent) {
    long startAt = Math.min(firstPartAt, offset);
    firstPartAt = kind == Block.STATE_PART ? startAt : Long.MAX_VALUE;
    if (kind == Block.STATE) {
      all.add(new Checkpoint(startAt, extent.untilNs(), extent.seq()));
    }
  }

  ByteWriter write() {
    ByteWriter out = new ByteWriter();
    for (Checkpoint checkpoint : all) {
      out.unsigned(checkpoint.offset);
      out.signed(checkpoint.timeNs);
      out.signed(checkpoint.seq);
    }
    return out;
  }

  void read(ByteReader in) {
    while (in.hasMore()) {
      all.add(new Checkpoint(in.unsigned(), in.signed(), in.signed()));
    }
  }
}
