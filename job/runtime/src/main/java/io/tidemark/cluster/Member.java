package io.tidemark.cluster;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.util.concurrent.TimeUnit;

/** One process of the cluster. It does not outlive this JVM, even one that is killed. */
final class Member {
  private static final int GRACE_SECONDS = 15;

  /** Flink's exit code when a process cannot start, and also after a fatal error at work. */
  private static final int FAILURE = 1;

  /** The shell's input is a pipe from this JVM, which ends when the JVM does. */
  private static final String WATCHDOG = "trap '' INT TERM HUP; read -r line; kill -KILL \"$0\"";

  private final Process process;
  private final Process watchdog;
  private boolean joined;

  Member(ProcessBuilder command) throws IOException {
    process = command.start();
    watchdog =
        new ProcessBuilder("sh", "-c", WATCHDOG, Long.toString(process.pid()))
            .redirectOutput(Redirect.DISCARD)
            .redirectError(Redirect.DISCARD)
            .start();
  }

  boolean isAlive() {
    return process.isAlive();
  }

  boolean hasJoined() {
    return joined;
  }

  void markJoined() {
    joined = true;
  }

  /** Asked of a process that was found dead. */
  boolean failedToStart() {
    return process.exitValue() == FAILURE && !joined;
  }

  void terminate() {
    process.destroy();
  }

  /** Returns the exit code. A process that takes too long is killed. */
  int awaitEnd() {
    process.onExit().completeOnTimeout(process, GRACE_SECONDS, TimeUnit.SECONDS).join();
    process.destroyForcibly().onExit().join();
    watchdog.toHandle().destroyForcibly();
    return process.exitValue();
  }
}
