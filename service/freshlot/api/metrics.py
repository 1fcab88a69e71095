"""What `/metrics` reports."""

from collections.abc import Iterator

from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from freshlot.api.guards.capacity import Capacity
from freshlot.workers.jobs.runner import Jobs
from freshlot.workers.pool import Pool

_SECONDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10, 30, 120)


class Metrics(Collector):
    """Counts requests as they end, and reads the rest from the service's parts when scraped."""

    def __init__(self, pool: Pool, capacity: Capacity, jobs: Jobs) -> None:
        self._pool, self._capacity, self._jobs = pool, capacity, jobs
        self.registry = CollectorRegistry()
        self.registry.register(self)
        ProcessCollector(registry=self.registry)
        self._requests = Counter(
            "freshlot_requests", "Requests that have ended.", ("operation", "status"), registry=self.registry
        )
        self._seconds = Histogram(
            "freshlot_request_duration_seconds",
            "From a request's headers to the end of its answer.",
            ("operation",),
            buckets=_SECONDS,
            registry=self.registry,
        )

    def count_request(self, operation: str, status: int, seconds: float) -> None:
        self._requests.labels(operation, status).inc()
        self._seconds.labels(operation).observe(seconds)

    def collect(self) -> Iterator[Metric]:
        pool, capacity = self._pool, self._capacity
        yield GaugeMetricFamily("freshlot_workers", "Workers that are ready.", pool.workers)
        yield GaugeMetricFamily("freshlot_open_tasks", "Tasks running or waiting.", pool.tasks_open)
        yield CounterMetricFamily("freshlot_tasks", "Tasks that workers have finished.", pool.tasks_done)
        yield CounterMetricFamily("freshlot_lost_tasks", "Tasks whose worker was lost.", pool.tasks_lost)
        yield GaugeMetricFamily("freshlot_buffered_bytes", "Request bodies in memory.", capacity.buffered)
        queued = GaugeMetricFamily("freshlot_queued_requests", "Requests under way.", labels=["queue"])
        for queue, length in capacity.queued.items():
            queued.add_metric([queue], length)
        yield queued
        if usage := self._jobs.usage():
            yield GaugeMetricFamily("freshlot_job_storage_bytes", "Room that jobs take.", usage.size)
            jobs = GaugeMetricFamily("freshlot_jobs", "Stored jobs.", labels=["status"])
            for status, count in usage.jobs.items():
                jobs.add_metric([status], count)
            yield jobs
