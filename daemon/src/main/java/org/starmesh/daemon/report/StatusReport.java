package org.starmesh.daemon.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.Optional;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.text.Names;

/** The views of a running daemon's state. Each name is both a command and a subject of the control protocol. */
public enum StatusReport {
    STATUS("Show the running daemon at a glance.", Snapshot.Detail.SUMMARY),
    NEIGHBORS("Show each link's state, cost and delivery.", Snapshot.Detail.SUMMARY),
    ROUTES("Show each route with its whole path, or explain one.", Snapshot.Detail.ROUTES),
    TOPOLOGY("Show the known routers and links (also as NetJSON or Graphviz).", Snapshot.Detail.TOPOLOGY);

    private final String description;
    private final Snapshot.Detail detail;

    StatusReport(String description, Snapshot.Detail detail) {
        this.description = description;
        this.detail = detail;
    }

    public static Optional<StatusReport> named(String name) {
        return Names.find(values(), name);
    }

    /** Leaves the stream open. */
    public void write(Snapshot snapshot, Format format, OutputStream out) throws IOException {
        Writer text = new BufferedWriter(new OutputStreamWriter(out, UTF_8));
        switch (format) {
            case TEXT -> TextFormat.write(this, snapshot, text);
            case JSON -> JsonFormat.write(this, snapshot, out);
            case DOT -> DotFormat.write(snapshot, text);
        }
        text.flush();
    }

    public String render(Snapshot snapshot, Format format) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try {
            write(snapshot, format, bytes);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return bytes.toString(UTF_8);
    }

    public String description() {
        return description;
    }

    public Snapshot.Detail detail() {
        return detail;
    }
}
