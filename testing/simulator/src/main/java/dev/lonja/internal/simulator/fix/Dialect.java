package dev.lonja.internal.simulator.fix;

import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** A venue's version of FIX: its names, and the messages and fields that it accepts. */
public final class Dialect {
  private static final Pattern TIMESTAMP =
      Pattern.compile("\\d{8}-\\d\\d:\\d\\d:\\d\\d(\\.\\d{3}|\\.\\d{6})?");

  private final String beginString;
  private final String compId;
  private final String subId;
  private final Layout header;
  private final Map<String, Layout> messages = new HashMap<>();

  /** Names the venue ({@code subId} may be empty), and gives its header as a {@link Layout}. */
  public Dialect(String beginString, String compId, String subId, String header) {
    this.beginString = beginString;
    this.compId = compId;
    this.subId = subId;
    this.header = new Layout("8 9 35 " + header);
    accept("0", "112?").accept("1", "112").accept("5", "58?");
    accept("3", "45 371? 372? 373? 58?");
  }

  /** Accepts a message type with these fields, written as a {@link Layout}. */
  public Dialect accept(String type, String fields) {
    messages.put(type, new Layout(fields));
    return this;
  }

  /** Accepts ResendRequest and SequenceReset, so that numbers go on across connections. */
  public Dialect withResends(String sequenceResetFields) {
    return accept("2", "7 16").accept("4", sequenceResetFields);
  }

  String beginString() {
    return beginString;
  }

  /** The venue's SenderCompID. */
  String compId() {
    return compId;
  }

  /** The venue's SenderSubID; empty if it has none. */
  String subId() {
    return subId;
  }

  boolean resends() {
    return supports("2");
  }

  private boolean supports(String type) {
    return messages.containsKey(type);
  }

  /** Checks a message's form, and refuses with the code for tag 373. */
  void check(Request request) throws SessionRefusal {
    SessionRefusal.unless(request.is(8, beginString), 5, "BeginString must be " + beginString);
    SessionRefusal.unless(
        request.fields().get(2).tag() == 35, 14, "MsgType must be the third field");
    Layout body = messages.get(request.type());
    if (body == null) {
      throw new SessionRefusal(11, "Unsupported MsgType " + request.type());
    }
    boolean inBody = false;
    for (Request.Field field : request.fields().subList(0, request.fields().size() - 1)) {
      int tag = field.tag();
      SessionRefusal.unless(tag > 0, 0, "Invalid tag number");
      SessionRefusal.unless(header.has(tag) || body.has(tag), 2, "Unsupported tag " + tag);
      SessionRefusal.unless(!inBody || body.has(tag), 14, "Header tag after the body: " + tag);
      inBody = body.has(tag);
    }
    header.check(request);
    body.check(request);
    SessionRefusal.unless(TIMESTAMP.matcher(request.get(52)).matches(), 6, "Bad SendingTime");
    SessionRefusal.unless(
        !request.is(43, "Y") || request.has(122) || request.type().equals("4"),
        1,
        "Required tag missing: 122");
  }
}
