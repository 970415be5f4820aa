package dev.lonja.internal.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The CPU time of a process, by the job of each thread. Only Linux tells it; elsewhere it is 0. */
record ThreadTimes(Map<Job, Long> nanos) {
  /** The jobs, with the beginnings of their threads' names. */
  enum Job {
    CORE("the core thread", "lonja-loop"),
    SUBSCRIBERS("the subscriber loops", "lonja-subscri"),
    JOURNAL("the journal", "lonja-journal"),
    JAVA("the compiler and the collector", "C1 ", "C2 ", "GC ", "VM "),
    OTHER("all other threads", "");

    final String title;

    @SuppressWarnings("ImmutableEnumChecker") // List.of makes an immutable list.
    private final List<String> prefixes;

    Job(String title, String... prefixes) {
      this.title = title;
      this.prefixes = List.of(prefixes);
    }

    static Job of(String thread) {
      return Stream.of(values())
          .filter(job -> job.prefixes.stream().anyMatch(thread::startsWith))
          .findFirst()
          .orElseThrow();
    }
  }

  static ThreadTimes of(Process process) throws IOException {
    Path tasks = Path.of("/proc", String.valueOf(process.pid()), "task");
    Map<Job, Long> nanos = new EnumMap<>(Job.class);
    try (Stream<Path> threads = Files.isDirectory(tasks) ? Files.list(tasks) : Stream.empty()) {
      for (Path thread : threads.toList()) {
        try {
          long ranNs =
              Long.parseLong(Files.readString(thread.resolve("schedstat")).split(" ", 2)[0]);
          nanos.merge(Job.of(Files.readString(thread.resolve("comm"))), ranNs, Long::sum);
        } catch (NoSuchFileException e) {
          // The thread has just ended, and its time is left out.
        }
      }
    }
    return new ThreadTimes(nanos);
  }

  long of(Job job) {
    return nanos.getOrDefault(job, 0L);
  }

  ThreadTimes since(ThreadTimes before) {
    Map<Job, Long> spent = new EnumMap<>(Job.class);
    nanos.forEach((job, ranNs) -> spent.put(job, Math.max(0, ranNs - before.of(job))));
    return new ThreadTimes(spent);
  }
}
