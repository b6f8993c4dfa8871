package org.starmesh.daemon.server;

import io.netty.channel.Channel;
import java.nio.channels.SocketChannel;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.starmesh.daemon.report.Format;
import org.starmesh.daemon.report.StatusReport;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.text.Log;

/** What the clients of the control socket share. */
public final class ControlService implements Service {
    private final Renderer<Body> summaries;
    private final Renderer<Body> tables;
    private final MonitorFeed monitors;
    private final CommandExecutor commands;
    private final MeshQuestions questions;

    public ControlService(
            SnapshotSource snapshots,
            MonitorFeed monitors,
            CommandExecutor commands,
            MeshQuestions questions,
            Log log) {
        this.questions = questions;
        summaries = new Renderer<>("status", Renderer.Rest.SUMMARY, snapshots, log);
        tables = new Renderer<>("tables", Renderer.Rest.TABLE, snapshots, log);
        this.monitors = monitors;
        this.commands = commands;
    }

    @Override
    public Channel open(SocketChannel client, Connections connections) {
        return ControlConnection.open(client, connections, this);
    }

    CompletableFuture<Body> report(StatusReport report, Format format) {
        List<?> key = List.of(report, format);
        if (report.detail() == Snapshot.Detail.SUMMARY) {
            return summaries.submit(key, report.detail(), snapshot -> Body.of(report.render(snapshot, format)));
        }
        return tables.submit(
                key, report.detail(), snapshot -> Body.compress(out -> report.write(snapshot, format, out)));
    }

    MonitorFeed monitors() {
        return monitors;
    }

    MeshQuestions questions() {
        return questions;
    }

    CommandExecutor commands() {
        return commands;
    }
}
