package dev.lonja.internal.connector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.settings.Settings;
import dev.lonja.internal.testkit.Certificates;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.AlgorithmParameters;
import java.util.Base64;
import javax.crypto.Cipher;
import javax.crypto.EncryptedPrivateKeyInfo;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TlsTest {
  private static final String SCHEME = "PBEWithHmacSHA256AndAES_256";

  @TempDir Path folder;

  @Test
  void anEncryptedKeyOpensOnlyWithItsPassword() throws Exception {
    Path key = Certificates.create(folder, "member").key();
    Cipher cipher = Cipher.getInstance(SCHEME);
    cipher.init(
        Cipher.ENCRYPT_MODE,
        SecretKeyFactory.getInstance(SCHEME).generateSecret(new PBEKeySpec("right".toCharArray())));
    byte[] plain = Base64.getMimeDecoder().decode(Files.readString(key).replaceAll("-.*-", ""));
    AlgorithmParameters parameters = AlgorithmParameters.getInstance("PBES2");
    parameters.init(cipher.getParameters().getEncoded());
    byte[] sealed = new EncryptedPrivateKeyInfo(parameters, cipher.doFinal(plain)).getEncoded();
    Files.writeString(
        key,
        "-----BEGIN ENCRYPTED PRIVATE KEY-----\n"
            + Base64.getMimeEncoder().encodeToString(sealed)
            + "\n-----END ENCRYPTED PRIVATE KEY-----\n");

    assertThat(read("key-password = right").verifyHost()).isTrue();
    assertThatThrownBy(() -> read("key-password = wrong")).hasMessageContaining("key-password");
    assertThatThrownBy(() -> read("")).hasMessageContaining("key-password");
  }

  private Tls read(String more) {
    String block = "certificate = member.pem, key = member.key\n" + more;
    return Tls.fromBlock(Settings.of(ConfigFactory.parseString(block).root(), folder));
  }
}
