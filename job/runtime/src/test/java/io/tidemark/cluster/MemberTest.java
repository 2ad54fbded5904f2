package io.tidemark.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class MemberTest {
  @Test
  void onlyAFailureBeforeItHasJoinedIsOneToStart() throws IOException {
    Member failed = ended("exit 1");

    assertThat(failed.failedToStart()).isTrue();
    failed.markJoined();
    assertThat(failed.failedToStart()).isFalse();
    assertThat(ended("kill -KILL $$").failedToStart()).isFalse();
  }

  private static Member ended(String script) throws IOException {
    Member member = new Member(new ProcessBuilder("sh", "-c", script));
    member.awaitEnd();
    return member;
  }
}
