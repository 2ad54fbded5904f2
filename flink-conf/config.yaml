# Flink 2.2, set up for Tidemark. Copy this folder over Flink's conf/, and change the parts marked
# "yours". `tidemark cluster` and `tidemark flink` read it as it is.

# ---- Yours: addresses. These keep the cluster to one machine.
jobmanager.rpc.address: 127.0.0.1
jobmanager.bind-host: 127.0.0.1
taskmanager.host: 127.0.0.1
taskmanager.bind-host: 127.0.0.1
# Whoever reaches this port can run code on the cluster: Flink has no login.
rest.address: 127.0.0.1
rest.bind-address: 127.0.0.1
rest.port: 8081

# ---- Yours: storage that every process reaches. Without it, checkpoints go to the JobManager's
# heap, where a backlog does not fit. `tidemark cluster` uses its --state-dir.
# execution.checkpointing.dir: s3://bucket/tidemark/checkpoints
# execution.checkpointing.savepoint-dir: s3://bucket/tidemark/savepoints
# A fast local disk, with room for twice the largest backlog or transaction.
# io.tmp.dirs: /var/lib/flink

# ---- Yours: without this, a job does not outlive its JobManager.
# high-availability.type: kubernetes
# high-availability.storageDir: s3://bucket/tidemark/recovery

# ---- Memory. A backlog is kept and sorted on disk, so the heap need not grow with it.
jobmanager.memory.process.size: 1280m
taskmanager.memory.process.size: 3g
# RocksDB's cache. What waits for the downstream is read once, so a small one serves.
taskmanager.memory.managed.fraction: 0.2
taskmanager.memory.network.fraction: 0.05
# The Kafka client reads and writes through direct buffers.
taskmanager.memory.task.off-heap.size: 128m
taskmanager.numberOfTaskSlots: 2
parallelism.default: 1

# ---- State. A backlog costs disk, not heap.
state.backend.type: rocksdb
execution.checkpointing.incremental: true
# MySQL shows rows without waiting for a checkpoint. Kafka's read_committed consumers do wait.
execution.checkpointing.interval: 10 s
execution.checkpointing.externalized-checkpoint-retention: RETAIN_ON_CANCELLATION
execution.checkpointing.num-retained: 2
# The store may fail for a few minutes before the job restarts.
execution.checkpointing.tolerable-failed-checkpoints: 20

# ---- Restarts. An error with a remedy fails the job at once, whatever is set here. Any other
# restarts it, and fails it after ten restarts without ten healthy minutes between two of them.
restart-strategy.type: exponential-delay
restart-strategy.exponential-delay.max-backoff: 30 s
restart-strategy.exponential-delay.reset-backoff-threshold: 10 min
restart-strategy.exponential-delay.attempts-before-reset-backoff: 10
# A killed TaskManager is noticed after two missed calls. A silent one still has 50 s.
heartbeat.interval: 2 s

# ---- Metrics, for prometheus-alerts.yaml and grafana-dashboard.json. Each process takes the first
# free port, on every interface; for that reason `tidemark cluster` leaves this reporter off.
metrics.reporter.prometheus.factory.class: org.apache.flink.metrics.prometheus.PrometheusReporterFactory
metrics.reporter.prometheus.port: 9249-9259
# These change at each restart, which would start a new series.
metrics.reporter.prometheus.scope.variables.excludes: task_attempt_id;task_attempt_num

# ---- What Flink needs on Java 17.
env.java.opts.all: >-
  --add-exports=java.base/sun.net.util=ALL-UNNAMED
  --add-exports=java.rmi/sun.rmi.registry=ALL-UNNAMED
  --add-exports=java.security.jgss/sun.security.krb5=ALL-UNNAMED
  --add-opens=java.base/java.io=ALL-UNNAMED
  --add-opens=java.base/java.lang=ALL-UNNAMED
  --add-opens=java.base/java.lang.reflect=ALL-UNNAMED
  --add-opens=java.base/java.net=ALL-UNNAMED
  --add-opens=java.base/java.nio=ALL-UNNAMED
  --add-opens=java.base/java.text=ALL-UNNAMED
  --add-opens=java.base/java.time=ALL-UNNAMED
  --add-opens=java.base/java.util=ALL-UNNAMED
  --add-opens=java.base/java.util.concurrent=ALL-UNNAMED
  --add-opens=java.base/java.util.concurrent.atomic=ALL-UNNAMED
  --add-opens=java.base/java.util.concurrent.locks=ALL-UNNAMED
  --add-opens=java.base/sun.nio.ch=ALL-UNNAMED
