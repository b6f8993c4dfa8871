package org.starmesh.lab.traffic;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.node.MeshNode;

/**
 * Steady UDP flows to one node. Each has its own source port, so the kernel's multipath hash spreads them over the
 * paths. One thread sends and receives, so delays are measured on one clock.
 */
public final class ManyFlows implements AutoCloseable {
    public static final int FLOWS = 256;

    /** Send times are kept for this many packets, which is more than can be in flight. */
    private static final int WINDOW = 1 << 16;

    private static final AtomicInteger SERIAL = new AtomicInteger();

    /**
     * One packet that was received. Its origin is the index, in the constructor's list, of the namespace that sent it.
     */
    public record Arrival(int origin, int flow, int number, double delaySeconds, int hops) {}

    private final List<FlowSocket> senders = new ArrayList<>();
    private final int origins;
    private final FlowSocket receiver;
    private final String address;
    private final double packetsPerSecond;
    private final double[] sentAt = new double[WINDOW];
    private final Thread thread = new Thread(this::run, "flows");
    private volatile Consumer<Arrival> listener = _arrival -> {};
    private volatile boolean open = true;

    /** Starts sending. The rate is the total of all flows. */
    public ManyFlows(List<Namespace> from, MeshNode to, double packetsPerSecond, int payloadBytes) {
        this.packetsPerSecond = packetsPerSecond;
        origins = from.size();
        address = to.address();
        int port = DataPorts.FIRST + DataPorts.COUNT - 1 - SERIAL.getAndIncrement() % DataPorts.COUNT;
        receiver = to.namespace().call(() -> new FlowSocket(port, port, payloadBytes));
        for (int flow = 0; flow < FLOWS; flow++) {
            senders.add(from.get(flow % origins).call(() -> new FlowSocket(0, port, payloadBytes)));
        }
        thread.setDaemon(true);
        thread.start();
    }

    /** Runs the work, and returns the packets that arrived meanwhile. */
    public List<Arrival> during(Runnable work) {
        List<Arrival> arrivals = Collections.synchronizedList(new ArrayList<>());
        listener = arrivals::add;
        work.run();
        listener = _arrival -> {};
        return List.copyOf(arrivals);
    }

    private void run() {
        int[] descriptors = {receiver.fd()};
        try {
            double dueAt = Wait.now();
            for (int number = 0; open; ) {
                if (Wait.now() >= dueAt) {
                    sentAt[number % WINDOW] = Wait.now();
                    senders.get(number % FLOWS).send(number++, address);
                    dueAt += 1 / packetsPerSecond;
                }
                if (Wait.readable(descriptors, Wait.now() >= dueAt ? 0 : 1).length > 0) {
                    receiver.receive().ifPresent(this::arrived);
                }
            }
        } finally {
            receiver.close();
            senders.forEach(FlowSocket::close);
        }
    }

    private void arrived(FlowSocket.Arrival packet) {
        int flow = packet.number() % FLOWS;
        listener.accept(new Arrival(
                flow % origins, flow, packet.number(), Wait.now() - sentAt[packet.number() % WINDOW], packet.hops()));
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
}
