package org.starmesh.daemon.web;

import io.netty.channel.Channel;
import java.io.IOException;
import java.nio.channels.SocketChannel;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.starmesh.daemon.report.JsonFormat;
import org.starmesh.daemon.server.Body;
import org.starmesh.daemon.server.Connections;
import org.starmesh.daemon.server.JobQueue;
import org.starmesh.daemon.server.MeshQuestions;
import org.starmesh.daemon.server.Renderer;
import org.starmesh.daemon.server.Service;
import org.starmesh.daemon.server.SnapshotSource;
import org.starmesh.daemon.server.Unavailable;
import org.starmesh.daemon.status.Health;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.text.Log;

/** What the clients of the HTTP port share: a queue of jobs for each path. */
public final class HttpService implements Service {
    private final Renderer<Health> health;
    private final Renderer<Body> metrics;
    private final Renderer<Body> mapData;
    private final JobQueue<MapPage> pageJobs;
    private final MeshQuestions questions;
    private volatile @Nullable MapPage page;

    public HttpService(SnapshotSource snapshots, MeshQuestions questions, Log log) {
        this.questions = questions;
        health = new Renderer<>("health", Renderer.Rest.SUMMARY, snapshots, log);
        metrics = new Renderer<>("scrape", Renderer.Rest.SUMMARY, snapshots, log);
        mapData = new Renderer<>("map", Renderer.Rest.MAP, snapshots, log);
        pageJobs = new JobQueue<>("page", log);
    }

    @Override
    public Channel open(SocketChannel client, Connections connections) throws IOException {
        return HttpConnection.open(client, connections, this);
    }

    CompletableFuture<Health> health() {
        return health.submit("health", Snapshot.Detail.SUMMARY, Health::of);
    }

    CompletableFuture<Body> metrics() {
        return metrics.submit("metrics", Snapshot.Detail.SUMMARY, snapshot -> Body.of(Metrics.render(snapshot)));
    }

    CompletableFuture<Body> mapData() {
        return mapData.submit(
                "map",
                Snapshot.Detail.EVERYTHING,
                snapshot -> Body.compress(out -> JsonFormat.writeMap(snapshot, out)));
    }

    CompletableFuture<Body> wholeTopology() {
        return questions.recentTopology();
    }

    CompletableFuture<MapPage> page() {
        return pageJobs.submit("page", this::assemblePageOnce);
    }

    private MapPage assemblePageOnce() throws Unavailable {
        MapPage assembled = page;
        if (assembled == null) {
            assembled = MapPage.assemble();
            page = assembled;
        }
        return assembled;
    }
}
