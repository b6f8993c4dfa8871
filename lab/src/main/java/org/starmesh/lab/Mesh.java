package org.starmesh.lab;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** A radio-like network of namespaces, joined to nothing else, and the daemons that run on it. */
final class Mesh implements AutoCloseable {
    static final int HOST_ADDRESSES = 32;
    static final int SHARED_SUBNET = 16;

    private static final double REACHABILITY_PROBES_PER_SECOND = 5;

    private final Lab lab;
    private final Ether ether;
    private final int prefixLength;
    private final List<Node> nodes = new ArrayList<>();
    private final Map<Integer, Child> daemons = new TreeMap<>();

    /** The layout gives only the nodes and their media. Who hears whom is for the ether to say. */
    Mesh(Lab lab, Ether ether, Layout layout, int prefixLength) {
        this.lab = lab;
        this.prefixLength = prefixLength;
        this.ether = ether;
        for (int number = 0; number < layout.nodes(); number++) {
            Namespace namespace = lab.addNamespace(Integer.toString(number));
            // Router solicitations would be counted against the daemon, and address checks would delay its start.
            namespace.setSysctl("ipv6/conf/default/router_solicitations", 0);
            namespace.setSysctl("ipv6/conf/default/accept_dad", 0);
            Node node = new Node(
                    number,
                    namespace,
                    IntStream.of(layout.mediaOf(number)).boxed().toList());
            nodes.add(node);
            node.media().forEach(medium -> plug(node, medium));
        }
    }

    static Mesh of(Layout layout) {
        return of(layout, HOST_ADDRESSES);
    }

    static Mesh of(Layout layout, int prefixLength) {
        return Lab.openFor(lab -> {
            Air air = new Air(lab);
            air.arrange(layout);
            return new Mesh(lab, air, layout, prefixLength);
        });
    }

    Lab lab() {
        return lab;
    }

    Air air() {
        if (ether instanceof Air air) {
            return air;
        }
        throw new IllegalStateException("this mesh is not on the filtered bridge");
    }

    Ether ether() {
        return ether;
    }

    List<Node> nodes() {
        return List.copyOf(nodes);
    }

    Node node(int number) {
        return nodes.get(number);
    }

    /** Creates a node's interface, up and with its address. */
    void plug(Node node, int medium) {
        ether.attach(node, medium);
        String name = Node.interfaceOn(medium);
        node.namespace()
                .ip(
                        "link set lo up",
                        "address add " + node.addressOn(medium) + "/" + prefixLength + " dev " + name,
                        "link set " + name + " up");
    }

    void startAll(Daemon daemon) {
        startAll(new Contender(daemon, false));
    }

    void startAll(Contender daemon) {
        nodes.forEach(node -> start(node.number(), daemon.command(node)));
    }

    void startAllWithRadios(Contender daemon) {
        nodes.forEach(node -> start(node.number(), daemon.commandWithRadios(node)));
    }

    void start(int node, List<String> command) {
        daemons.put(node, node(node).namespace().start(command));
    }

    /** Returns the daemon once it has ended. */
    Child stop(int node, Lab.Signal signal) {
        lab.signal(daemon(node), signal);
        return awaitEnd(node);
    }

    /** For a daemon that has been asked to end. */
    Child awaitEnd(int node) {
        Child daemon = daemon(node);
        daemons.remove(node);
        daemon.awaitExit();
        return daemon;
    }

    Child daemon(int node) {
        Child daemon = daemons.get(node);
        if (daemon == null) {
            throw new LabException("node " + node + " runs no daemon");
        }
        return daemon;
    }

    boolean hasDaemon(int node) {
        return daemons.containsKey(node);
    }

    /** Fails, with its last words, if one has ended unasked. */
    List<Child> liveDaemons() {
        for (Child daemon : daemons.values()) {
            if (!daemon.process().isAlive()) {
                throw daemon.failure();
            }
        }
        return List.copyOf(daemons.values());
    }

    /** Seconds until each pair has delivered a packet; empty if one has not within the limit. */
    OptionalDouble awaitReachable(Collection<Pair> pairs, Duration limit) {
        double start = Wait.now();
        try (Traffic traffic = Traffic.untilDelivered(this, pairs, REACHABILITY_PROBES_PER_SECOND)) {
            boolean reached = Wait.until(limit, () -> {
                liveDaemons();
                return traffic.allDeliveredSince(start);
            });
            return reached ? OptionalDouble.of(Wait.now() - start) : OptionalDouble.empty();
        }
    }

    /** Fails unless the daemons that were just started connect these pairs. */
    void requireConnected(Contender daemon, Collection<Pair> pairs, String what) {
        if (awaitReachable(pairs, Benchmark.START_LIMIT).isEmpty()) {
            throw new LabException(
                    daemon + " did not connect " + what + " within " + Benchmark.START_LIMIT.toSeconds() + " s");
        }
    }

    /** Whether a node's starmesh came to report such a status within the limit. */
    boolean awaitStatus(Node node, Duration limit, Predicate<Json> wanted) {
        return Wait.until(limit, () -> {
            liveDaemons();
            return Control.ask(node, "status").filter(wanted).isPresent();
        });
    }

    /** Packets that have run out of hops, which on paths this short means in a loop. */
    long ttlExpiries() {
        return nodes.stream()
                .mapToLong(node -> node.namespace().snmpCounter("Ip", "InHdrErrors"))
                .sum();
    }

    @Override
    public void close() {
        lab.close();
    }
}
