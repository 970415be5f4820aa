package dev.lonja.internal.fix.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.testkit.FeedRig;
import java.time.Duration;
import java.util.List;

/** The venue's end of a session on a {@link FeedRig}. It does only what the test tells it to. */
public final class FixPeer {
  /** The MsgSeqNum of the next message. Raise it to lose one; set it to 1 to start again. */
  public long nextSequence = 1;

  /** How far the venue's clock is ahead of the rig's, in each SendingTime. */
  public Duration clockOffset = Duration.ZERO;

  /** The ids in the header of the next message. */
  public String ids;

  private final FeedRig rig;
  private final String beginString;
  private FeedRig.Link link;

  /** A venue whose headers carry these ids, such as {@code 49=XEMD|56=MEMBER}. */
  public FixPeer(FeedRig rig, String beginString, String ids) {
    this.rig = rig;
    this.beginString = beginString;
    this.ids = ids;
  }

  /** Moves the clock until the connector asks for a new link, and leaves that unanswered. */
  public FeedRig.Link awaitLink() {
    for (int step = 0; !hasNewLink(); step++) {
      assertThat(step)
          .as("steps without a connection, with %s", rig.seen.status())
          .isLessThan(9999);
      rig.advance(Duration.ofMillis(step < 2000 ? 50 : 2000));
    }
    link = rig.lastLink();
    return link;
  }

  /** Waits for the connector, accepts it, and returns its whole Logon. */
  public String accept() {
    awaitLink().accept();
    List<String> sent = takeWhole();
    assertThat(sent).singleElement().asString().contains("|35=A|");
    return sent.get(0);
  }

  /** Accepts the connector and its Logon, which it returns. */
  public String logOn() {
    String logon = accept();
    send("35=A|98=0|108=" + Fix.field(logon, 108));
    return logon;
  }

  /** Sends a message such as {@code 35=W|55=A|268=0} with the next number. */
  public void send(String fields) {
    link.deliver(encode(fields));
  }

  /** Sends a message again, as a possible duplicate with an old number. */
  public void resend(long sequence, String fields) {
    resend(sequence, rig.nowNs(), fields);
  }

  /** The same, for a message that was first sent at this time. */
  public void resend(long sequence, long firstSentNs, String fields) {
    link.deliver(encode(sequence, "|43=Y|122=" + Fix.timestamp(firstSentNs), fields));
  }

  /** The bytes of a message, which uses up the next number. */
  public byte[] encode(String fields) {
    return encode(nextSequence++, "", fields);
  }

  /** Lets time pass, with a Heartbeat each second. */
  public void idle(Duration duration) {
    for (long second = 0; second < duration.toSeconds(); second++) {
      rig.advance(Duration.ofSeconds(1));
      send("35=0");
    }
  }

  /** What the connector has sent since last asked, as {@link Fix#body} gives it. */
  public List<String> take() {
    return takeWhole().stream().map(Fix::body).toList();
  }

  /** What the connector has sent since last asked, each checked for its length and sum. */
  public List<String> takeWhole() {
    List<String> sent = link.takeSent().stream().map(Fix::text).toList();
    for (String message : sent) {
      String fields = message.substring(message.indexOf("|35=") + 1, message.length() - 8);
      assertThat(message).isEqualTo(Fix.text(Fix.frame(beginString, fields)));
    }
    return sent;
  }

  public FeedRig.Link link() {
    return link;
  }

  private boolean hasNewLink() {
    return !rig.links().isEmpty() && rig.lastLink().isOpen() && !rig.lastLink().equals(link);
  }

  private byte[] encode(long sequence, String flags, String fields) {
    int split = fields.contains("|") ? fields.indexOf('|') : fields.length();
    String header =
        "|"
            + ids
            + "|34="
            + sequence
            + flags
            + "|52="
            + Fix.timestamp(rig.nowNs() + clockOffset.toNanos());
    return Fix.frame(beginString, fields.substring(0, split) + header + fields.substring(split));
  }
}
