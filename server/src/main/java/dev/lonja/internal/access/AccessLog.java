package dev.lonja.internal.access;

import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.model.Text;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The record of who asked for what, under the logger {@code access}. Safe on any thread. */
public final class AccessLog {
  private static final Logger LOG = LoggerFactory.getLogger("access");
  private static final long QUIET_NS = TimeUnit.SECONDS.toNanos(10);

  private long quietUntilNs = System.nanoTime();
  private long unlogged;

  /** Notes an act, such as {@code "Subscribe instruments: \"XEMD:*\""}. */
  public void note(Caller caller, Rights rights, String act) {
    LOG.info("{} at {}: {}", rights.name(), caller, Text.printable(act));
  }

  /** Notes a caller who was not let in. Strangers cannot fill the log: most are only counted. */
  public synchronized void refused(Caller caller, Refusal why) {
    long nowNs = System.nanoTime();
    if (nowNs - quietUntilNs < 0) {
      unlogged++;
      return;
    }
    String others = unlogged == 0 ? "" : " (and " + unlogged + " more since the last such line)";
    LOG.warn("refused {}: {}{}", caller, why.getMessage(), others);
    quietUntilNs = nowNs + QUIET_NS;
    unlogged = 0;
  }
}
