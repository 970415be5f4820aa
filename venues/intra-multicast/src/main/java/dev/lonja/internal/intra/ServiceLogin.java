package dev.lonja.internal.intra;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lonja.internal.connector.Reach;
import org.jspecify.annotations.Nullable;

/** The login to the replay and snapshot services. */
record ServiceLogin(IntraSettings.Services services, int group) implements Reach.Login {
  static final int USERNAME_BYTES = 6;
  static final int PASSWORD_BYTES = 10;

  @Override
  public byte[] request() {
    byte[] login = new byte[3 + USERNAME_BYTES + PASSWORD_BYTES];
    Request.begin(login, Request.LOGIN, group)
        .put(padded(services.username(), USERNAME_BYTES))
        .put(padded(services.password().reveal(), PASSWORD_BYTES));
    return login;
  }

  @Override
  public @Nullable String refusalIn(byte[] answer) {
    if (answer.length < Packet.FIRST_AT + 2) {
      return null;
    }
    if (answer[Packet.FIRST_AT] != Request.LOGIN_RESPONSE) {
      return "its answer is not INTRA's login response";
    }
    try {
      IntraRefusal.check("login", Wire.code(answer, Packet.FIRST_AT + 1));
      return "";
    } catch (IntraRefusal refusal) {
      return refusal.getMessage();
    }
  }

  private static byte[] padded(String text, int length) {
    return (text + " ".repeat(length - text.length())).getBytes(ISO_8859_1);
  }
}
