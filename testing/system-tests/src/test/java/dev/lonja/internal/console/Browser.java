package dev.lonja.internal.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.lonja.internal.tools.Tools;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.awaitility.core.ConditionFactory;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;

/** A real, headless Chromium. Making one skips the test where there is none. */
public final class Browser implements AutoCloseable {
  private final ChromeDriver driver;

  public Browser() {
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(Tools.program("chromium"))
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--disable-dev-shm-usage",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    options.setAcceptInsecureCerts(true);
    options.setCapability("goog:loggingPrefs", Map.of("browser", "SEVERE"));
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(new File(Tools.program("chromedriver")))
                .withTimeout(Duration.ofMinutes(1))
                .build(),
            options);
    devTools(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", 1440, "height", 900, "deviceScaleFactor", 1, "mobile", false));
    devTools(
        "Emulation.setEmulatedMedia",
        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", "dark"))));
  }

  public void open(String url) {
    driver.get("about:blank");
    driver.get(url);
  }

  public Object run(String script, Object... arguments) {
    return driver.executeScript(script, arguments);
  }

  public void devTools(String command, Map<String, Object> parameters) {
    driver.executeCdpCommand(command, parameters);
  }

  public void press(CharSequence... keys) {
    new Actions(driver).sendKeys(keys).perform();
  }

  public void click(String selector) {
    patiently()
        .ignoreExceptions()
        .untilAsserted(() -> driver.findElement(By.cssSelector(selector)).click());
  }

  /** What the visible elements show, one to a line, with runs of white space made one. */
  public String text(String selector) {
    return (String)
        run(
            "return [...document.querySelectorAll(arguments[0])].filter(e => e.checkVisibility())"
                + ".map(e => e.innerText.replace(/\\s+/g, ' ').trim()).join('\\n')",
            selector);
  }

  public long count(String selector) {
    return (Long) run("return document.querySelectorAll(arguments[0]).length", selector);
  }

  /** Waits until the elements show each of the texts. */
  public void sees(String selector, String... texts) {
    patiently().untilAsserted(() -> assertThat(text(selector)).as(selector).contains(texts));
  }

  public void seesOnly(String selector, String text) {
    patiently().untilAsserted(() -> assertThat(text(selector)).as(selector).isEqualTo(text));
  }

  /** Uncaught exceptions, refusals of the content security policy and missing files, since last. */
  public List<String> errors() {
    return driver.manage().logs().get("browser").getAll().stream()
        .map(LogEntry::getMessage)
        .filter(message -> !message.contains("WebSocket connection to"))
        .toList();
  }

  /** Saves a picture under {@code testing/system-tests/target/screenshots}. */
  public void screenshot(String name) throws IOException {
    Path folder =
        Files.createDirectories(Tools.ROOT.resolve("testing/system-tests/target/screenshots"));
    Files.write(folder.resolve(name + ".png"), driver.getScreenshotAs(OutputType.BYTES));
  }

  public static ConditionFactory patiently() {
    return await()
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(25))
        .atMost(Duration.ofMinutes(1));
  }

  @Override
  public void close() {
    driver.quit();
  }
}
