package dev.lonja.internal.journal;

import dev.lonja.internal.codec.BlockEncoder;
import dev.lonja.internal.engine.EngineTap;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.log.EventLog;
import dev.lonja.internal.log.LogReader;
import dev.lonja.internal.log.Ring;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.records.EventRecord;
import java.util.concurrent.locks.LockSupport;

/**
 * Follows the log and the ring of inputs in their exact order, and cuts them into blocks. If either
 * ring overtakes the follower, the follower leaves a hole and begins again from the last-value
 * store. The journal's thread owns it, but for the methods that give positions and times.
 */
final class LogFollower {
  static final int BLOCK_BYTES = 256 << 10;

  /** An idle run still says that it is there. */
  private static final long IDLE_NS = 700 * Times.MILLISECOND;

  private static final long PAUSE_NS = 100_000;
  private static final long NOT_RECOVERING = -1;
  private static final EngineTap.Call[] CALLS = EngineTap.Call.values();

  private final Ring ring;
  private final LogReader log;
  private final InputRing inputRing;
  private final InputRing.Reader inputs;
  private final EventRecord record = new EventRecord();
  private final BlockEncoder events;
  private final InputCodec inputCodec = new InputCodec();
  private final PasswordRedactor redactor;
  private final JournalWriter writer;

  private boolean hasInput;
  private long inputsDone;
  private int eventsInBlock;
  private long latestNs;
  private long seq;
  private long runningNs;

  /** After a loss, the state is consistent at the first tick beyond this position of the inputs. */
  private long recoversAfter = NOT_RECOVERING;

  private volatile long logPosition;
  private volatile long inputPosition;
  private volatile long writtenNs;

  LogFollower(
      Recorder.Plan plan, Journal journal, EventLog eventLog, InputRing inputRing, long nowNs) {
    this.inputRing = inputRing;
    ring = eventLog.ring();
    log = new LogReader(ring);
    inputs = inputRing.new Reader();
    events = new BlockEncoder(eventLog.store());
    redactor = new PasswordRedactor(plan.secrets());
    writer = new JournalWriter(plan, journal, eventLog.run(), events, this::pause);
    latestNs = nowNs;
    logPosition = log.position();
  }

  JournalWriter writer() {
    return writer;
  }

  /** The log has been read up to here. */
  long logPosition() {
    return logPosition;
  }

  /** The inputs have been dealt with up to here. */
  long inputPosition() {
    return inputPosition;
  }

  long writtenNs() {
    return writtenNs;
  }

  boolean isRecovering() {
    return recoversAfter != NOT_RECOVERING;
  }

  /** Takes records and inputs up to a limit, and says how many it took. */
  int step(int limit) {
    // An input is appended before its events, so each input that comes before this end can be seen.
    long logEnd = ring.end();
    int taken = 0;
    for (; taken < limit; taken++) {
      LogReader.Result input = hasInput ? LogReader.Result.RECORD : inputs.next();
      hasInput = input == LogReader.Result.RECORD;
      boolean recordFirst = log.position() < (hasInput ? inputs.logPosition() : logEnd);
      if (input == LogReader.Result.LAPPED
          || (recordFirst && log.next(record) == LogReader.Result.LAPPED)) {
        if (blockBytes() > 0) {
          cut();
        }
        recover(Recorder.TOO_SLOW);
      } else if (recordFirst) {
        takeRecord();
      } else if (hasInput) {
        hasInput = false;
        takeInput();
        inputsDone = inputs.position();
      } else {
        break;
      }
    }
    logPosition = log.position();
    inputPosition = inputsDone;
    return taken;
  }

  /** Leaves a hole, and goes on from the present. */
  void recover(String why) {
    writer.lose(why);
    hasInput = false;
    redactor.onLoss();
    log.moveTo(ring.end());
    inputs.skipToEnd(redactor::blank);
    inputsDone = inputs.position();
    events.restore();
    recoversAfter = inputRing.end();
  }

  /** Writes what has gathered as one block, or drops it while the state is not consistent. */
  void cut() {
    if (!isRecovering()) {
      writer.append(inputCodec.finish(), eventsInBlock, latestNs, seq, runningNs);
      writtenNs = latestNs;
    }
    clearBlock();
  }

  private void takeRecord() {
    if (record.isShared()) {
      // Only now is it certain that the store has ended the topics that the record before ended.
      cutIfFull();
      events.write(record);
      eventsInBlock++;
      seq = record.seq();
      latestNs = Math.max(latestNs, record.receivedNs());
    }
  }

  private void takeInput() {
    cutIfFull();
    String feed = inputs.feed();
    switch (inputs.kind()) {
      case RECEIVED -> {
        redactor.blankReceived(feed, inputs.detail(), inputs.bytes);
        inputCodec.writeReceived(feed, inputs.timeNs(), inputs.detail(), inputs.bytes);
      }
      case CALL -> inputCodec.writeCall(feed, inputs.timeNs(), CALLS[inputs.detail()]);
      case TIMER ->
          inputCodec.write(new Input.Consumed(feed, inputs.timeNs(), new FeedInput.Timer()));
      case OBJECT -> inputCodec.write(redactor.blank(inputs.takeObject()));
      case TICK, SYNC, LAST -> takeTick();
    }
  }

  private void takeTick() {
    latestNs = Math.max(latestNs, inputs.timeNs());
    seq = inputs.seq();
    runningNs = inputs.runningNs();
    if (inputs.kind() == InputRing.Kind.LAST) {
      writer.expectEnd();
    }
    boolean recovers = isRecovering() && inputs.position() > recoversAfter;
    if (recovers) {
      recoversAfter = NOT_RECOVERING;
      clearBlock();
    }
    if (recovers
        || blockBytes() > 0
        || inputs.kind() != InputRing.Kind.TICK
        || latestNs - writtenNs >= IDLE_NS) {
      cut();
      writer.checkSpace();
    }
  }

  private void cutIfFull() {
    if (blockBytes() >= BLOCK_BYTES) {
      cut();
    }
  }

  private int blockBytes() {
    return events.bytes() + inputCodec.length();
  }

  private void clearBlock() {
    events.clear();
    inputCodec.clear();
    eventsInBlock = 0;
  }

  /**
   * A checkpoint or a large block takes long, so it leaves the core to others unless the log runs
   * ahead.
   */
  private void pause() {
    if (ring.end() - log.position() < ring.maxBytes() / 8) {
      LockSupport.parkNanos(PAUSE_NS);
    }
  }
}
