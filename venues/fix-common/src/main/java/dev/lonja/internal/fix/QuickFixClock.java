package dev.lonja.internal.fix;

import dev.lonja.internal.model.Times;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import quickfix.SystemTime;
import quickfix.SystemTimeSource;

/**
 * QuickFIX/J has one static clock. This makes it read the time of the calling feed, so that feeds
 * on virtual and real clocks can share a process. Other users of QuickFIX/J get the real time.
 */
final class QuickFixClock implements SystemTimeSource {
  /** A call into QuickFIX/J. */
  interface Call<T> {
    T run() throws Exception;
  }

  private static final ThreadLocal<Long> NOW_NS = new ThreadLocal<>();

  static {
    SystemTime.setTimeSource(new QuickFixClock());
  }

  private QuickFixClock() {}

  /** Makes the call at this time. We hand it only what it accepts, so a failure is our fault. */
  static <T> T at(long nowNs, Call<T> call) {
    NOW_NS.set(nowNs);
    try {
      return call.run();
    } catch (Exception e) {
      throw new IllegalStateException("the FIX session failed", e);
    } finally {
      NOW_NS.remove();
    }
  }

  @Override
  public long getTime() {
    Long nowNs = NOW_NS.get();
    return nowNs == null ? System.currentTimeMillis() : nowNs / Times.MILLISECOND;
  }

  @Override
  public long getTimeFromNanos() {
    Long nowNs = NOW_NS.get();
    return nowNs == null ? System.nanoTime() : nowNs;
  }

  @Override
  public LocalDateTime getNow() {
    return LocalDateTime.ofInstant(Times.toInstant(getTime() * Times.MILLISECOND), ZoneOffset.UTC);
  }
}
