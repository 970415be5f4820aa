package dev.lonja.internal.bench.load;

import java.util.Locale;

/** A venue protocol that the load can be written in. */
public enum Protocol {
  INTRA("INTRA", "XEMD", ""),
  MEXFIX("MexFix", "XEMD", "FIX.4.4"),
  MEFFGATE("MEFFGate", "XMRV", "FIXT.1.1"),
  FIX42("FIX 4.2", "XOFF", "FIX.4.2");

  /** The CompIDs of a FIX session. */
  public static final String MEMBER = "A001";

  public static final String EXCHANGE = "XCHG";

  private final String title;
  private final String market;
  private final String beginString;

  Protocol(String title, String market, String beginString) {
    this.title = title;
    this.market = market;
    this.beginString = beginString;
  }

  public String title() {
    return title;
  }

  public String market() {
    return market;
  }

  public String beginString() {
    return beginString;
  }

  /** The feed's type in a configuration, which is also its name. */
  public String type() {
    return name().toLowerCase(Locale.ROOT);
  }

  public String id(int instrument) {
    return market + ":" + LoadMarket.symbol(instrument);
  }

  /** A writer of the market's messages, which numbers them from the given number on. */
  public Wire wire(LoadMarket source, long firstSequence) {
    return this == INTRA
        ? new IntraWire(source, firstSequence)
        : new FixWire(this, source, firstSequence);
  }

  /**
   * The keys of a feed that reads this protocol on loopback ports: one, or one for each INTRA line.
   * The venue sends no heartbeats and answers no Test Request, so neither is waited for.
   */
  public String feed(int... ports) {
    StringBuilder addresses = new StringBuilder();
    for (int port : ports) {
      addresses.append("\"127.0.0.1:").append(port).append("\",");
    }
    String common = "type = " + type() + "\nmarket = " + market + "\n";
    if (this == INTRA) {
      return common
          + """
          group = %d
          lines = [%s]
          instruments = "%s"
          silence = 1h
          """
              .formatted(IntraWire.GROUP, addresses, LoadMarket.INSTRUMENTS_FILE);
    }
    return common
        + """
        endpoints = [%s]
        sender-comp-id = %s, sender-sub-id = "001", target-comp-id = %s, target-sub-id = M3
        username = A001001, password = unchecked
        heartbeat = 1h
        silence-probe = off
        logon-timeout = 1m
        """
            .formatted(addresses, MEMBER, EXCHANGE)
        + (this == FIX42 ? "symbols = [\"" + LoadMarket.symbol(0) + "\"]\n" : "");
  }
}
