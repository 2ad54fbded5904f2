package io.tidemark.job;

import io.tidemark.fault.Fault;
import java.util.Optional;
import org.apache.flink.runtime.throwable.ThrowableAnnotation;
import org.apache.flink.runtime.throwable.ThrowableType;
import org.apache.flink.util.ExceptionUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries faults through Flink's failure handling. */
public final class Failures {
  private static final Logger LOG = LoggerFactory.getLogger(Failures.class);

  private Failures() {}

  /** What to throw at Flink: a fault ends the job, and anything else restarts it. */
  public static RuntimeException forFlink(Throwable error) {
    if (error instanceof Fault fault) {
      return new ChangefeedStopped(fault);
    }
    return error instanceof RuntimeException unchecked ? unchecked : new RuntimeException(error);
  }

  /** Only logs an error: if a failed or cancelled task throws here, Flink ends its TaskManager. */
  public static void closeInTask(AutoCloseable resource) {
    try {
      resource.close();
    } catch (Exception e) {
      LOG.warn("{} did not close cleanly", resource.getClass().getSimpleName(), e);
    }
  }

  /** The fault behind a failed job, if there is one. */
  public static Optional<Fault> faultOf(Throwable error) {
    return ExceptionUtils.findSerializedThrowable(
        error, Fault.class, Failures.class.getClassLoader());
  }

  /** The Web UI's Exceptions tab shows its message: the place, the cause and the remedy. */
  @ThrowableAnnotation(ThrowableType.NonRecoverableError)
  private static final class ChangefeedStopped extends RuntimeException {
    private static final long serialVersionUID = 1L;

    ChangefeedStopped(Fault fault) {
      super(fault.getMessage(), fault, true, false);
    }
  }
}
