package dev.lonja.internal.cli;

import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;

/** Ends a command with a message for the user and an exit code. */
final class Failure extends RuntimeException {
  static final int RUNTIME = 1;
  static final int USAGE = 2;

  private final int exitCode;

  private Failure(int exitCode, String message) {
    super(message);
    this.exitCode = exitCode;
  }

  /** Something failed at run time. */
  static Failure runtime(String message) {
    return new Failure(RUNTIME, message);
  }

  /** The command or its input is at fault. */
  static Failure usage(String message) {
    return new Failure(USAGE, message);
  }

  int exitCode() {
    return exitCode;
  }

  /** Any fault as one sentence. The JDK's faults about files give only the path by themselves. */
  static String describe(Throwable fault) {
    String message = fault.getMessage();
    Throwable cause = fault.getCause();
    if (cause != null && (message == null || message.equals(cause.toString()))) {
      return describe(cause);
    }
    if (fault instanceof NoSuchFileException) {
      return message + ": there is no such file or folder";
    }
    if (fault instanceof AccessDeniedException) {
      return message + ": permission denied";
    }
    if (fault instanceof FileAlreadyExistsException) {
      return message + ": a file of that name is in the way";
    }
    if (fault instanceof OutOfMemoryError) {
      return "out of memory: give Java more, as in LONJA_JAVA_OPTS=-Xmx2g";
    }
    if (message == null || fault instanceof NullPointerException || fault instanceof LinkageError) {
      return "internal error (" + fault + "); --verbose shows where";
    }
    return message;
  }
}
