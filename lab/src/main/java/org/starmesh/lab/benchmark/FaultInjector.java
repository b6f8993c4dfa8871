package org.starmesh.lab.benchmark;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.starmesh.lab.layout.Loss;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.MeshLayout.DirectedLink;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Lab.Signal;
import org.starmesh.lab.machine.LabException;
import org.starmesh.lab.machine.LabFiles;
import org.starmesh.lab.measure.Figures;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonSetup;
import org.starmesh.lab.node.DatagramInjector;
import org.starmesh.text.input.JsonValue;

/**
 * Causes the random faults of a soak, one at a time. The mesh's last node runs no daemon. All others hear it, and it
 * sends the corrupted datagrams.
 */
final class FaultInjector implements AutoCloseable {
    private static final int GARBAGE_PER_BURST = 50;
    private static final int LINKS_PER_BAD_LINK = 5;
    private static final Duration START_LIMIT = Duration.ofMinutes(2);

    private enum Fault {
        LINK_CHANGES(8),
        BOUNCES(1),
        KILLS(2),
        STOPS(1),
        HANDOVERS(1),
        RELOADS(3),
        GARBAGE_BURSTS(4);

        private final int weight;

        Fault(int weight) {
            this.weight = weight;
        }
    }

    private final Mesh mesh;
    private final DaemonSetup setup;
    private final MeshLayout intact;
    private final List<Integer> stoppable;
    private final Random random;
    private final Random noise;
    private final int daemons;
    private final DatagramInjector injector;
    private final List<Pair> links;
    private final List<Fault> weightedFaults = Stream.of(Fault.values())
            .flatMap(fault -> Collections.nCopies(fault.weight, fault).stream())
            .toList();
    private final Map<Fault, Integer> counts = new TreeMap<>();
    private final Deque<Map.Entry<Pair, Loss>> badLinks = new ArrayDeque<>();
    private final Deque<Integer> dead = new ArrayDeque<>();
    private List<byte[]> overheard = List.of(new byte[] {0});

    FaultInjector(Mesh mesh, DaemonSetup setup, MeshLayout intact, List<Integer> stoppable, Random random) {
        this.mesh = mesh;
        this.setup = setup;
        this.intact = intact;
        this.stoppable = stoppable;
        this.random = random;
        noise = new Random(random.nextLong());
        daemons = intact.nodes() - 1;
        injector = new DatagramInjector(mesh.node(daemons));
        links = Pair.all(daemons).stream()
                .filter(pair -> pair.from() < pair.to()
                        && intact.links().containsKey(new DirectedLink(pair.from(), pair.to(), 0)))
                .toList();
    }

    void startAll() {
        for (int node = 0; node < daemons; node++) {
            LabFiles.write(mesh.node(node).file("toml"), "");
            start(node);
        }
    }

    void injectOne() {
        // A stopped daemon returns with a chance of one half at each fault. Most are back soon, but a few stay away
        // until their neighbors give them up.
        if (!dead.isEmpty() && random.nextBoolean()) {
            start(dead.remove());
        }
        Fault fault = pick(weightedFaults, random);
        counts.merge(fault, 1, Integer::sum);
        switch (fault) {
            case LINK_CHANGES -> changeLink();
            case BOUNCES ->
                mesh.node(random.nextInt(daemons)).namespace().ip("link set mesh0 down", "link set mesh0 up");
            case KILLS -> end(Signal.KILL);
            case STOPS -> end(Signal.TERM);
            case HANDOVERS -> end(Signal.USR1);
            case RELOADS -> reload();
            case GARBAGE_BURSTS -> sendGarbage();
        }
    }

    void repairAll() {
        mesh.bridge().arrange(intact);
        IntStream.range(0, daemons).forEach(this::awaitRunning);
    }

    Figures figures() {
        Figures figures = new Figures();
        for (Fault fault : Fault.values()) {
            figures.add(fault.name().toLowerCase(Locale.ROOT), counts.getOrDefault(fault, 0));
        }
        return figures;
    }

    /** A daemon may survive a bug, but it then logs a stack trace. */
    static void requireNoStackTrace(ChildProcess daemon) {
        String log = daemon.err();
        int trace = log.indexOf("\tat ");
        if (trace >= 0) {
            throw new LabException("`" + daemon + "` logged a stack trace: "
                    + log.substring(Math.max(0, trace - 300), Math.min(log.length(), trace + 1000)));
        }
    }

    @Override
    public void close() {
        injector.close();
    }

    private void changeLink() {
        badLinks.add(
                Map.entry(pick(links, random), random.nextBoolean() ? Loss.ofEveryFrame(1) : Loss.withMacRetries(0.5)));
        if (badLinks.size() > Math.max(1, links.size() / LINKS_PER_BAD_LINK)) {
            badLinks.remove();
        }
        MeshLayout layout = intact;
        for (Map.Entry<Pair, Loss> bad : badLinks) {
            layout = layout.with(bad.getKey().from(), bad.getKey().to(), bad.getValue());
        }
        mesh.bridge().arrange(layout);
    }

    private void end(Signal signal) {
        int node = pick(stoppable, random);
        awaitRunning(node);
        ChildProcess ended = mesh.stop(node, signal);
        if (signal != Signal.KILL && ended.process().exitValue() != 0) {
            throw ended.failure();
        }
        requireNoStackTrace(ended);
        dead.add(node);
    }

    /** Each reload replaces the prefix that the node announces. */
    private void reload() {
        int node = random.nextInt(daemons);
        awaitRunning(node);
        String prefix = "172.16.%d.%d/32".formatted(random.nextInt(256), random.nextInt(256));
        LabFiles.write(mesh.node(node).file("toml"), "announce = [\"" + prefix + "\"]\n");
        mesh.lab().signal(mesh.daemon(node), Signal.HUP);
        await(node, "reload", status -> status.get("announced").toString().contains(prefix));
    }

    private void sendGarbage() {
        List<byte[]> fresh = injector.receiveAll().stream()
                .filter(received -> !received.from().equals(mesh.node(daemons).address()))
                .map(DatagramInjector.Received::bytes)
                .toList();
        overheard = fresh.isEmpty() ? overheard : fresh;
        for (int i = 0; i < GARBAGE_PER_BURST; i++) {
            injector.send(DatagramInjector.BROADCAST, DatagramInjector.corrupt(pick(overheard, noise), noise));
        }
        // The injector hears its own broadcasts. Discard them, or they would fill its socket and crowd out real
        // datagrams.
        injector.receiveAll();
    }

    /**
     * Waits before a signal is sent, because a JVM that has not yet installed the daemon's handlers would die of it.
     */
    private void awaitRunning(int node) {
        if (dead.remove(node)) {
            start(node);
        }
        await(node, "start", status -> status.get("state").asString().equals("running"));
    }

    private void await(int node, String action, Predicate<JsonValue> status) {
        if (!mesh.awaitStatus(mesh.node(node), START_LIMIT, status)) {
            throw new LabException("node " + node + " did not " + action + " within " + START_LIMIT.toSeconds() + " s");
        }
    }

    private void start(int node) {
        List<String> command = new ArrayList<>(setup.command(mesh.node(node)));
        command.addAll(List.of("--config", mesh.node(node).file("toml").toString()));
        mesh.start(node, command);
    }

    private static <T> T pick(List<T> choices, Random random) {
        return choices.get(random.nextInt(choices.size()));
    }
}
