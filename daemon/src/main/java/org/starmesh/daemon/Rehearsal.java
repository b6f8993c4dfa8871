package org.starmesh.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Keyring;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.modes.Mode;
import org.starmesh.kernel.DescriptorSet;

/**
 * Walks through the daemon's usual work, so that the launcher can list the classes worth putting in its archive.
 * Starting from the archive takes a fraction of the time, and its memory is shared among daemons.
 */
final class Rehearsal {
    private static final String INTERFACE = "rehearsal0";
    private static final String CONFIGURATION = """
            drift = 2.0
            state_dir = "."
            socket = "socket"
            announce = ["198.51.100.0/24", "2001:db8::/48"]
            [security]
            key_file = "keys" # beside this file
            accept_unsigned = false
            [filter]
            deny = ["0.0.0.0/0 exact"]
            [[redistribute]]
            prefix = "203.0.113.0/24"
            [[interface]]
            name = "rehearsal*"
            cost = 16
            hello_interval = "20s"
            """;
    private static final Log SILENT = new Log(line -> {});

    private Rehearsal() {}

    /** Takes a folder for scratch files, and {@code isolated} only in a network namespace made for this. */
    public static void main(String[] arguments) throws Exception {
        Libraries.configure();
        Path folder = Files.createDirectories(Path.of(arguments[0]));
        Files.writeString(folder.resolve("keys"), KeyFile.generate());
        Path file = Files.writeString(folder.resolve("starmesh.toml"), CONFIGURATION);
        Config config = new ConfigSource(file, true, draft -> {}).load().config();
        Snapshot snapshot = routeInMemory(config.keyring());
        if (List.of(arguments).contains("isolated")) {
            runDaemon(file);
        } else {
            try (DescriptorSet inputs = DescriptorSet.open();
                    Loop loop = Loop.open(inputs.descriptor())) {
                loop.await(1);
            }
        }
        for (Report report : Report.values()) {
            report.render(snapshot, true);
            report.render(snapshot, false);
        }
        Metrics.render(snapshot);
    }

    /** The daemon stops as this process ends. */
    private static void runDaemon(Path file) throws InterruptedException, IOException {
        Main main = new Main(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8), SILENT, file);
        Thread loop = new Thread(() -> main.execute("run", INTERFACE, "--drift", "2"));
        loop.setDaemon(true);
        loop.start();
        while (loop.isAlive() && main.execute("status") != 0) {
            loop.join(200);
        }
        List.of("routes", "reload", "doctor").forEach(main::execute);
        try (SocketChannel http = SocketChannel.open(Config.DEFAULT_METRICS)) {
            http.write(ByteBuffer.wrap("GET /metrics HTTP/1.1\r\nHost: localhost\r\n\r\n".getBytes(UTF_8)));
            Channels.newInputStream(http).readAllBytes();
        }
    }

    /** Three routers in a line meet and carry data. */
    private static Snapshot routeInMemory(Keyring keyring) {
        List<Router> line = new ArrayList<>();
        for (int place = 0; place < 3; place++) {
            Address address = peer(place).address();
            RouterId id = new RouterId(ByteBuffer.wrap(address.bytes()).getInt());
            Router router = Mode.STAR.start(Settings.of(id).withKeyring(keyring), new SplittableRandom(place));
            router.handle(
                    new Event.InterfaceUp(new MeshInterface(
                            INTERFACE,
                            LinkType.WIRELESS,
                            1500,
                            true,
                            Optional.of(Address.ipv4(router.status(0).id().bits())),
                            Optional.empty(),
                            LinkTuning.DEFAULT)),
                    0);
            router.handle(new Event.Announce(Set.of(Prefix.host(address))), 0);
            line.add(router);
        }
        Router first = line.get(0);
        long nowMillis = 0;
        for (; nowMillis < 20_000; nowMillis += 50) {
            first.handle(new Event.DataSent(peer(1)), nowMillis);
            line.get(1).handle(new Event.DataReceived(peer(0), peer(2).address()), nowMillis);
            for (int place = 0; place < line.size(); place++) {
                for (Action action : line.get(place).poll(nowMillis)) {
                    carry(action, line, place, nowMillis);
                }
            }
        }
        return new Snapshot(
                Mode.STAR,
                nowMillis,
                List.of(),
                new Faults(SILENT).totals(),
                Optional.of(first.status(nowMillis)),
                first.routes(),
                first.topology());
    }

    private static void carry(Action action, List<Router> line, int from, long nowMillis) {
        for (int to = Math.abs(from - 1); to <= from + 1 && to < line.size(); to += 2) {
            if (action instanceof Action.Broadcast broadcast) {
                line.get(to)
                        .handle(
                                new Event.Datagram(
                                        peer(from), broadcast.payload().duplicate()),
                                nowMillis);
            } else if (action instanceof Action.Unicast unicast && unicast.to().equals(peer(to))) {
                line.get(to)
                        .handle(new Event.Datagram(peer(from), unicast.payload().duplicate()), nowMillis);
            } else if (action instanceof Action.Probe probe && probe.to().equals(peer(to))) {
                line.get(from).handle(new Event.ProbeAnswered(probe.to()), nowMillis);
            }
        }
    }

    private static Peer peer(int place) {
        return new Peer(INTERFACE, Address.ipv4(0xc0000201 + place));
    }
}
