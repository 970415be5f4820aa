package dev.lonja.internal;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Instant;
import java.time.LocalDate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The arrows between the modules, and what makes the state machines plain. */
class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .withImportOption(
              location -> !location.contains("-tests.jar") && !location.contains("/lonja/v1/"))
          .importPackages("dev.lonja");

  private static final String[] STATE_MACHINES =
      packages(
          "model feed engine log fanout cross bars streams codec format1 fix intra mexfix meffgate fix42");

  @ParameterizedTest
  @CsvSource({
    "model,",
    "records, model schema",
    "simulator,",
    "settings, model",
    "connector, model settings",
    "feed, model settings connector",
    "ingest, model settings connector feed",
    "fix, model settings connector",
    "intra, model settings connector",
    "mexfix, model settings connector fix",
    "meffgate, model settings connector fix",
    "fix42, model settings connector fix",
    "capture, model settings connector feed",
    "log, model records schema",
    "engine, model settings connector feed log",
    "fanout, model records schema settings log",
    "cross, model settings log fanout",
    "bars, model log fanout",
    "streams, model log fanout cross bars",
    "runtime, model settings connector feed ingest engine log fanout",
    "cluster, model records schema settings connector feed ingest log fanout runtime",
    "codec, model records schema log",
    "format1, model records schema log codec",
    "journal, model records settings connector feed ingest engine log fanout runtime codec schema format1",
    "history, model records settings connector feed ingest engine log fanout cross bars streams runtime journal",
  })
  void aPartUsesOnlyWhatLiesBeneathIt(String part, String beneath) {
    String[] allowed = packages(beneath == null ? part : part + " " + beneath);
    noClasses()
        .that()
        .resideInAnyPackage(packages(part))
        .should()
        .dependOnClassesThat(
            resideInAPackage("dev.lonja..")
                .and(DescribedPredicate.not(resideInAnyPackage(allowed))))
        .check(PRODUCT);
  }

  @ParameterizedTest
  @CsvSource({"intra", "mexfix", "meffgate", "fix42"})
  void aVenueIsKnownToNoOtherPart(String venue) {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages(venue))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages(venue))
        .check(PRODUCT);
  }

  @Test
  void theServerKnowsNothingOfTheSimulatorTheConsoleOrTheCommands() {
    noClasses()
        .that()
        .resideInAnyPackage(packages("server grpc access http monitor json logging"))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages("simulator drill console cli check export output support"))
        .check(PRODUCT);
  }

  @Test
  void stateMachinesOwnNoSocketActorOrLoggerAndKnowNoGrpc() {
    noClasses()
        .that()
        .resideInAnyPackage(STATE_MACHINES)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "io.netty.channel..",
            "io.grpc..",
            "org.apache.pekko..",
            "org.slf4j..",
            "java.nio.channels..",
            "dev.lonja.v1..")
        .check(PRODUCT);
  }

  @Test
  void theVenuesAndTheirContractKnowNeitherNettyNorPekko() {
    noClasses()
        .that()
        .resideInAnyPackage(packages("settings connector feed fix intra mexfix meffgate fix42"))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.netty..", "org.apache.pekko..")
        .check(PRODUCT);
  }

  @Test
  void stateMachinesReadNoClock() {
    noClasses()
        .that()
        .resideInAnyPackage(STATE_MACHINES)
        .and()
        // It stands in for QuickFIX/J's static clock, and so must answer threads that run no feed.
        .doNotHaveSimpleName("QuickFixClock")
        .should()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(Instant.class, "now")
        .orShould()
        .callMethod(LocalDate.class, "now")
        .check(PRODUCT);
  }

  @Test
  void onlyTheClientAndTheApiAreOutsideInternalAndTheyUseNothingInIt() {
    classes()
        .should()
        .resideInAnyPackage("dev.lonja.internal..", "dev.lonja.client..")
        .check(PRODUCT);
    noClasses()
        .that()
        .resideInAPackage("dev.lonja.client..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("dev.lonja.internal..")
        .check(PRODUCT);
  }

  private static String[] packages(String names) {
    return Stream.of(names.split(" ", -1))
        .map(name -> "dev.lonja.internal." + name + "..")
        .toArray(String[]::new);
  }
}
