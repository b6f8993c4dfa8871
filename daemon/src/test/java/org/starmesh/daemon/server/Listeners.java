package org.starmesh.daemon.server;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.starmesh.daemon.Client;
import org.starmesh.daemon.Examples;
import org.starmesh.daemon.control.ControlSocket;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.daemon.web.HttpService;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;

/** A control socket and an HTTP port on loopback, with no node behind them. Set the fields, then call start. */
public final class Listeners implements AutoCloseable {
    final List<String> logged = new CopyOnWriteArrayList<>();
    final MonitorFeed monitors = new MonitorFeed(Examples.NAMING);
    Connections.Limits limits = Connections.Limits.DEFAULT;
    Executor loop = Runnable::run;
    CommandExecutor commands;

    /** Null unless a test sets it. */
    public MeshQuestions questions;

    private final Path socket;
    private final ControlSocket control;
    private final ServerSocketChannel http;
    private final List<Client> clients = new ArrayList<>();
    private Server server;

    /** Clients can connect at once, and wait in the kernel's queue until the start. */
    public Listeners(Path folder) throws IOException, Failure {
        socket = folder.resolve("socket");
        control = ControlSocket.bind(socket);
        http = ServerSocketChannel.open()
                .bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), ControlSocket.BACKLOG);
    }

    public void start(Function<Snapshot.Detail, Snapshot> onLoop) {
        Log log = new Log(logged::add);
        SnapshotSource snapshots = new SnapshotSource(new LoopCalls(loop, log), onLoop);
        server = new Server(log, limits);
        server.serve(
                "control", control.channel(), () -> new ControlService(snapshots, monitors, commands, questions, log));
        server.serve("metrics", http, () -> new HttpService(snapshots, questions, log));
    }

    public Path socket() {
        return socket;
    }

    SocketAddress httpAddress() throws IOException {
        return http.getLocalAddress();
    }

    Client toControl(String text) throws IOException {
        return connect(UnixDomainSocketAddress.of(socket), text);
    }

    Client toHttp(String text) throws IOException {
        return connect(httpAddress(), text);
    }

    private Client connect(SocketAddress address, String text) throws IOException {
        Client client = new Client(address, text);
        clients.add(client);
        return client;
    }

    @Override
    public void close() throws IOException {
        for (Client client : clients) {
            client.close();
        }
        if (server != null) {
            server.close();
        }
        http.close();
        control.close();
    }
}
