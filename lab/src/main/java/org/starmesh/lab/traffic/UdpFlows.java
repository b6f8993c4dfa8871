package org.starmesh.lab.traffic;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.node.MeshNode;

/**
 * Steady one-way flows of numbered UDP packets. One thread sends and receives them all, so all times are on one clock.
 */
public final class UdpFlows implements AutoCloseable {
    private static final double LINGER_SECONDS = 0.5;
    private static final int MAX_POLL_MILLIS = 20;
    private static final AtomicInteger SERIAL = new AtomicInteger();

    /** When a flow stops by itself. */
    private enum Until {
        FINISHED,
        DELIVERED,
        SENT
    }

    private final List<MeshNode> nodes;
    private final List<Pair> flows;
    private final double secondsBetweenPackets;
    private final Until until;
    private final Map<Integer, FlowSocket> sockets = new LinkedHashMap<>();
    private final List<FlowPacket> packets = new ArrayList<>();
    private final Map<Pair, FlowPacket> lastDelivered = new HashMap<>();
    private final Thread thread = new Thread(this::run, "traffic");
    private final double startedAt;
    private volatile boolean sending = true;
    private volatile boolean open = true;

    private UdpFlows(List<MeshNode> nodes, Collection<Pair> flows, double packetsPerSecond, Until until) {
        this.nodes = List.copyOf(nodes);
        this.flows = List.copyOf(flows);
        this.secondsBetweenPackets = 1 / (packetsPerSecond * flows.size());
        this.until = until;
        // Each instance has its own port, so that late packets of an earlier one are not counted.
        int port = DataPorts.FIRST + SERIAL.getAndIncrement() % DataPorts.COUNT;
        for (Pair flow : flows) {
            for (int node : List.of(flow.from(), flow.to())) {
                sockets.computeIfAbsent(node, n -> nodes.get(n).namespace().call(() -> new FlowSocket(port)));
            }
        }
        startedAt = Wait.now();
        thread.setDaemon(true);
    }

    /** Starts the flows, each at the given rate. */
    public static UdpFlows start(List<MeshNode> nodes, Collection<Pair> flows, double packetsPerSecond) {
        return new UdpFlows(nodes, flows, packetsPerSecond, Until.FINISHED).started();
    }

    /** Like {@link #start}, but each flow stops once it has delivered a packet. */
    public static UdpFlows untilDelivered(List<MeshNode> nodes, Collection<Pair> flows, double packetsPerSecond) {
        return new UdpFlows(nodes, flows, packetsPerSecond, Until.DELIVERED).started();
    }

    /** Sends one packet for each flow in turn, and waits {@code lingerSeconds} for the last to arrive. */
    public static Deliveries once(
            List<MeshNode> nodes, Collection<Pair> flows, double flowsPerSecond, double lingerSeconds) {
        try (UdpFlows traffic = new UdpFlows(nodes, flows, flowsPerSecond / flows.size(), Until.SENT).started()) {
            while (traffic.thread.isAlive() && !traffic.allSent()) {
                Wait.seconds(1 / flowsPerSecond);
            }
            return traffic.finishLingering(lingerSeconds);
        }
    }

    /** Whether every flow has delivered a packet that was sent at or after this time. */
    public synchronized boolean allDeliveredSince(double time) {
        return flows.stream().allMatch(flow -> hasDeliveredSince(flow, time));
    }

    public synchronized boolean hasDeliveredSince(Pair flow, double time) {
        FlowPacket last = lastDelivered.get(flow);
        return last != null && last.sentAt() >= time;
    }

    /** The length of the path that a flow last took; 0 before its first delivery. */
    public synchronized int hops(Pair flow) {
        FlowPacket last = lastDelivered.get(flow);
        return last == null ? 0 : last.hops();
    }

    /** Stops sending, gives the last packets time to arrive, and returns the fate of all. */
    public Deliveries finish() {
        return finishSince(startedAt);
    }

    /** Like {@link #finish}, but leaves out the packets that were sent before this time. */
    public Deliveries finishSince(double time) {
        return finish(time, LINGER_SECONDS);
    }

    /** Like {@link #finish}, but waits this long for the last packets, which on 802.11 can be slow. */
    public Deliveries finishLingering(double seconds) {
        return finish(startedAt, seconds);
    }

    private Deliveries finish(double time, double lingerSeconds) {
        sending = false;
        double end = Wait.now();
        Wait.seconds(lingerSeconds);
        synchronized (this) {
            return new Deliveries(
                    packets.stream().filter(packet -> packet.sentAt() >= time).toList(), time, end);
        }
    }

    @Override
    public void close() {
        open = false;
        try {
            thread.join();
        } catch (InterruptedException e) {
            throw Wait.interrupted();
        }
    }

    private UdpFlows started() {
        thread.start();
        return this;
    }

    private void run() {
        Map<Integer, FlowSocket> byDescriptor =
                sockets.values().stream().collect(Collectors.toMap(FlowSocket::fd, socket -> socket));
        if (byDescriptor.isEmpty()) {
            return;
        }
        int[] descriptors = sockets.values().stream().mapToInt(FlowSocket::fd).toArray();
        try {
            long turn = 0;
            while (open) {
                double untilDue = sending ? startedAt + turn * secondsBetweenPackets - Wait.now() : 1;
                if (untilDue <= 0) {
                    send(flows.get((int) (turn++ % flows.size())));
                }
                int millis = (int) Math.max(0, Math.min(MAX_POLL_MILLIS, Math.ceil(untilDue * 1e3)));
                for (int descriptor : Wait.readable(descriptors, millis)) {
                    Objects.requireNonNull(byDescriptor.get(descriptor))
                            .receive()
                            .ifPresent(this::arrived);
                }
            }
        } finally {
            sockets.values().forEach(FlowSocket::close);
        }
    }

    private synchronized boolean allSent() {
        return packets.size() >= flows.size();
    }

    private synchronized void send(Pair flow) {
        if ((until == Until.DELIVERED && lastDelivered.containsKey(flow)) || (until == Until.SENT && allSent())) {
            return;
        }
        packets.add(FlowPacket.sent(flow, Wait.now()));
        Objects.requireNonNull(sockets.get(flow.from()))
                .send(packets.size() - 1, nodes.get(flow.to()).address());
    }

    private synchronized void arrived(FlowSocket.Arrival arrival) {
        int number = arrival.number();
        if (number < packets.size() && !packets.get(number).isDelivered()) {
            FlowPacket packet = packets.get(number).arrived(Wait.now(), arrival.hops());
            packets.set(number, packet);
            lastDelivered.merge(packet.pair(), packet, (old, fresh) -> fresh.sentAt() > old.sentAt() ? fresh : old);
        }
    }
}
