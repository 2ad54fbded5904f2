package io.tidemark.scheduler;

import io.tidemark.ledger.DdlJob;
import io.tidemark.ledger.JobDetail;
import io.tidemark.schema.TableName;
import io.tidemark.sql.Identifiers;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Which jobs must wait for which: those of one table, or of one foreign key's name, run in order,
 * and a database's own against all in it. A job costs the same however many are queued.
 */
final class JobQueue {
  private final Map<Long, Node> nodes = new HashMap<>();
  private final Map<String, Node> lastOfTable = new HashMap<>();
  private final Map<String, Node> lastOfForeignKey = new HashMap<>();
  private final Map<String, Node> lastOfDatabase = new HashMap<>();

  /** By database, the jobs on its tables since its own last job. */
  private final Map<String, Set<Node>> inDatabase = new HashMap<>();

  private static final class Node {
    final DdlJob job;
    final List<Node> followers = new ArrayList<>();
    int waitsFor;

    Node(DdlJob job) {
      this.job = job;
    }
  }

  /** Adds a job after all others; true if it waits for none of them. */
  boolean add(DdlJob job) {
    Node node = new Node(job);
    nodes.put(job.id(), node);
    Set<Node> before = new HashSet<>();
    for (TableName table : job.detail().tables()) {
      before.add(lastOfTable.put(table.key(), node));
    }
    for (String name : job.detail().foreignKeys()) {
      before.add(lastOfForeignKey.put(name, node));
    }
    for (String database : databases(job)) {
      before.add(lastOfDatabase.get(database));
      Set<Node> inside = inDatabase.computeIfAbsent(database, name -> new HashSet<>());
      if (job.detail().has(JobDetail.Trait.WHOLE_DATABASE)) {
        before.addAll(inside);
        inside.clear();
        lastOfDatabase.put(database, node);
      } else {
        inside.add(node);
      }
    }
    before.remove(null);
    before.remove(node);
    before.forEach(earlier -> earlier.followers.add(node));
    node.waitsFor = before.size();
    return before.isEmpty();
  }

  /** Takes out a job that is over, and returns those that waited only for it. */
  List<DdlJob> remove(DdlJob job) {
    Node node = Objects.requireNonNull(nodes.remove(job.id()));
    job.detail().tables().forEach(table -> lastOfTable.remove(table.key(), node));
    job.detail().foreignKeys().forEach(name -> lastOfForeignKey.remove(name, node));
    for (String database : databases(job)) {
      lastOfDatabase.remove(database, node);
      Objects.requireNonNull(inDatabase.get(database)).remove(node);
    }
    List<DdlJob> freed = new ArrayList<>();
    for (Node follower : node.followers) {
      if (--follower.waitsFor == 0) {
        freed.add(follower.job);
      }
    }
    return freed;
  }

  private static Set<String> databases(DdlJob job) {
    Set<String> databases =
        job.detail().tables().stream()
            .map(table -> Identifiers.fold(table.database()))
            .collect(Collectors.toCollection(HashSet::new));
    databases.add(Identifiers.fold(job.detail().subject().database()));
    return databases;
  }
}
