package io.tidemark.sandbox;

import io.tidemark.sandbox.host.Loopback;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;

/** Stands in front of a broker, and can hold back or spoil the requests that end a transaction. */
final class CommitGate implements AutoCloseable {
  private static final short END_TXN = 26;

  // The request ends with the producer's id and epoch, the verdict and an empty list of tags.
  private static final int PRODUCER_ID_FROM_END = 12;
  private static final int VERDICT_FROM_END = 2;

  private final ServerSocket listener =
      new ServerSocket(0, 50, InetAddress.getByName(Loopback.HOST));
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private volatile CountDownLatch opened = new CountDownLatch(0);
  private volatile CountDownLatch discarded;
  private volatile boolean holding;
  private final AtomicBoolean spoiling = new AtomicBoolean();

  CommitGate() throws IOException {}

  String address() {
    return Loopback.HOST + ":" + listener.getLocalPort();
  }

  void forwardTo(String broker) {
    int port = Integer.parseInt(broker.substring(broker.indexOf(':') + 1));
    threads.submit(
        () -> {
          while (true) {
            Socket client = listener.accept();
            threads.submit(() -> relay(client, port));
          }
        });
  }

  void shut() {
    holding = false;
    opened = new CountDownLatch(1);
  }

  boolean isHolding() {
    return holding;
  }

  void open() {
    opened.countDown();
  }

  /** Opens the gate, but not for what it holds. */
  void discard() {
    discarded = opened;
    open();
  }

  /** Has the broker refuse the next abort, by naming another producer. */
  void spoilAbort() {
    spoiling.set(true);
  }

  boolean hasSpoiled() {
    return !spoiling.get();
  }

  private Void relay(Socket client, int port) throws IOException, InterruptedException {
    try (client;
        Socket broker = new Socket(Loopback.HOST, port)) {
      client.setTcpNoDelay(true);
      broker.setTcpNoDelay(true);
      threads.submit(() -> broker.getInputStream().transferTo(client.getOutputStream()));
      DataInputStream requests = new DataInputStream(client.getInputStream());
      while (true) {
        int length = requests.readInt();
        ByteBuffer request = ByteBuffer.allocate(Integer.BYTES + length).putInt(length);
        requests.readFully(request.array(), Integer.BYTES, length);
        boolean ends = request.getShort() == END_TXN;
        boolean aborts = ends && request.get(request.limit() - VERDICT_FROM_END) == 0;
        if (aborts && spoiling.getAndSet(false)) {
          request.putLong(request.limit() - PRODUCER_ID_FROM_END, Long.MAX_VALUE);
        }
        CountDownLatch gate = opened;
        if (ends && gate.getCount() > 0) {
          holding = true;
          gate.await();
          if (gate == discarded) {
            return null;
          }
        }
        broker.getOutputStream().write(request.array());
      }
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    threads.shutdownNow();
  }
}
