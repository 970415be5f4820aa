package dev.lonja.internal.simulator.fix;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One trader's login, with what the venue remembers of it between connections. */
public final class Account {
  /** How many traders a member has: {@code 001} to {@code 009}. */
  public static final int TRADERS = 9;

  private final String compId;
  private final String subId;
  private final Sequences sequences = new Sequences();
  private String password;
  private @Nullable Session session;

  /** A login under a SenderCompID and a SenderSubID, which may be empty. */
  public Account(String compId, String subId, String password) {
    this.compId = compId;
    this.subId = subId;
    this.password = password;
  }

  /** The accounts of a member's traders. */
  public static List<Account> traders(String member, String password) {
    return IntStream.rangeClosed(1, TRADERS)
        .mapToObj(trader -> new Account(member, "00" + trader, password))
        .toList();
  }

  /** Whether tags 553 and 554 are this account's: member and trader code, and the password. */
  public boolean authenticates(Request request) {
    return request.is(553, compId + subId) && request.is(554, password);
  }

  /** Changes the password for later logons. */
  public void password(String newPassword) {
    password = newPassword;
  }

  /** Numbers both directions from 1 again. */
  public void resetSequences() {
    sequences.reset();
  }

  boolean sent(Request request) {
    return request.is(49, compId) && (subId.isEmpty() || request.is(50, subId));
  }

  Sequences sequences() {
    return sequences;
  }

  /** Whether it is logged on. A session on a gateway that has frozen is cut, and does not count. */
  boolean inUse() {
    if (session != null && session.isSilenced()) {
      session.abort();
    }
    return session != null && session.isOpen();
  }

  void use(Session newSession) {
    session = newSession;
  }
}
