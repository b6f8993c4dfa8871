package org.starmesh.lab.mesh;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.machine.LabException;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.node.DaemonKind;
import org.starmesh.lab.node.DaemonSetup;
import org.starmesh.lab.node.MeshNode;
import org.starmesh.lab.node.StatusClient;
import org.starmesh.lab.traffic.UdpFlows;
import org.starmesh.text.input.JsonValue;

/** An isolated network of namespaces that behaves like a radio mesh, and the daemons that run on it. */
public final class Mesh implements AutoCloseable {
    /** The prefix length that gives each node a single address, and so no route to its neighbors. */
    public static final int HOST_ADDRESSES = 32;
    /** The prefix length that puts all nodes of a medium in one subnet, whether they hear each other or not. */
    public static final int SHARED_SUBNET = 16;

    /** How long a whole mesh of daemons may take to start and converge. */
    public static final Duration START_LIMIT = Duration.ofMinutes(4);

    private static final double REACHABILITY_PACKETS_PER_SECOND = 5;

    private final Lab lab;
    private final Air air;
    private final int prefixLength;
    private final List<MeshNode> nodes = new ArrayList<>();
    private final Map<Integer, ChildProcess> daemons = new TreeMap<>();

    /** Takes only the nodes and their media from the layout. The air decides who hears whom. */
    public Mesh(Lab lab, Air air, MeshLayout layout, int prefixLength) {
        this.lab = lab;
        this.prefixLength = prefixLength;
        this.air = air;
        for (int number = 0; number < layout.nodes(); number++) {
            Namespace namespace = lab.addNamespace(Integer.toString(number));
            // Router solicitations would count as the daemon's control traffic, and duplicate address detection would
            // delay its start.
            namespace.setSysctl("ipv6/conf/default/router_solicitations", 0);
            namespace.setSysctl("ipv6/conf/default/accept_dad", 0);
            MeshNode node = new MeshNode(
                    number,
                    namespace,
                    IntStream.of(layout.mediaOf(number)).boxed().toList());
            nodes.add(node);
            node.media().forEach(medium -> plug(node, medium));
        }
    }

    public static Mesh of(MeshLayout layout) {
        return of(layout, HOST_ADDRESSES);
    }

    public static Mesh of(MeshLayout layout, int prefixLength) {
        return Lab.openFor(lab -> {
            BridgeAir air = new BridgeAir(lab);
            air.arrange(layout);
            return new Mesh(lab, air, layout, prefixLength);
        });
    }

    public Lab lab() {
        return lab;
    }

    /** The air, for changing links. Throws for a mesh on 802.11. */
    public BridgeAir bridge() {
        if (air instanceof BridgeAir bridge) {
            return bridge;
        }
        throw new IllegalStateException("this mesh is not on the filtered bridge");
    }

    public Air air() {
        return air;
    }

    public List<MeshNode> nodes() {
        return List.copyOf(nodes);
    }

    public MeshNode node(int number) {
        return nodes.get(number);
    }

    /** Creates a node's interface, up and with its address. */
    public void plug(MeshNode node, int medium) {
        air.attach(node, medium);
        String name = MeshNode.interfaceOn(medium);
        node.namespace()
                .ip(
                        "link set lo up",
                        "address add " + node.addressOn(medium) + "/" + prefixLength + " dev " + name,
                        "link set " + name + " up");
    }

    /** Routes a mesh whose layout is a line without any daemon, as a baseline. */
    public void addStaticRoutesAlongLine() {
        nodes.forEach(MeshNode::enableRelaying);
        for (Pair pair : Pair.all(nodes.size())) {
            MeshNode next = node(pair.from() + Integer.signum(pair.to() - pair.from()));
            node(pair.from())
                    .namespace()
                    .ip("route add " + node(pair.to()).address() + " via " + next.address() + " dev mesh0 onlink");
        }
    }

    public void startAll(DaemonKind daemon) {
        startAll(new DaemonSetup(daemon, false));
    }

    public void startAll(DaemonSetup daemon) {
        nodes.forEach(node -> start(node.number(), daemon.command(node)));
    }

    public void startAllWithRadios(DaemonSetup daemon) {
        nodes.forEach(node -> start(node.number(), daemon.commandWithRadios(node)));
    }

    public void start(int node, List<String> command) {
        daemons.put(node, node(node).namespace().start(command));
    }

    /** Signals the node's daemon, and returns its process once that has ended. */
    public ChildProcess stop(int node, Lab.Signal signal) {
        lab.signal(daemon(node), signal);
        return awaitEnd(node);
    }

    /** Waits for a daemon that has already been told to stop, and returns its process. */
    public ChildProcess awaitEnd(int node) {
        ChildProcess daemon = daemon(node);
        daemons.remove(node);
        daemon.awaitExit();
        return daemon;
    }

    public ChildProcess daemon(int node) {
        ChildProcess daemon = daemons.get(node);
        if (daemon == null) {
            throw new LabException("node " + node + " runs no daemon");
        }
        return daemon;
    }

    public boolean hasDaemon(int node) {
        return daemons.containsKey(node);
    }

    /** Returns the daemons. Throws, with its last lines of output, if a daemon has ended without being stopped. */
    public List<ChildProcess> requireLiveDaemons() {
        for (ChildProcess daemon : daemons.values()) {
            if (!daemon.process().isAlive()) {
                throw daemon.failure();
            }
        }
        return List.copyOf(daemons.values());
    }

    /**
     * Sends packets until each pair has delivered one. Returns the seconds that this took, or nothing if the limit
     * passed first.
     */
    public OptionalDouble awaitReachable(Collection<Pair> pairs, Duration limit) {
        double start = Wait.now();
        try (UdpFlows traffic = UdpFlows.untilDelivered(nodes(), pairs, REACHABILITY_PACKETS_PER_SECOND)) {
            boolean reached = Wait.until(limit, () -> {
                requireLiveDaemons();
                return traffic.allDeliveredSince(start);
            });
            return reached ? OptionalDouble.of(Wait.now() - start) : OptionalDouble.empty();
        }
    }

    /** Fails unless the daemons that were just started connect these pairs. */
    public void requireConnected(DaemonSetup daemon, Collection<Pair> pairs, String what) {
        if (awaitReachable(pairs, START_LIMIT).isEmpty()) {
            throw new LabException(daemon + " did not connect " + what + " within " + START_LIMIT.toSeconds() + " s");
        }
    }

    /** Waits until the node's starmesh reports a status that matches. Returns false if the limit passed first. */
    public boolean awaitStatus(MeshNode node, Duration limit, Predicate<JsonValue> wanted) {
        return Wait.until(limit, () -> {
            requireLiveDaemons();
            return StatusClient.ask(node, "status").filter(wanted).isPresent();
        });
    }

    /** The packets whose TTL has run out so far. Paths here are short, so these were caught in a routing loop. */
    public long ttlExpiries() {
        return nodes.stream()
                .mapToLong(node -> node.namespace().snmpCounter("Ip", "InHdrErrors"))
                .sum();
    }

    @Override
    public void close() {
        lab.close();
    }
}
