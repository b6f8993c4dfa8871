package org.starmesh.lab;

import com.sun.jna.Memory;
import com.sun.jna.NativeLong;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** Steady UDP flows to one node, each from a port of its own. One thread sends and receives, and so on one clock. */
final class ManyFlows implements AutoCloseable {
    static final int FLOWS = 256;

    /** More packets than this are never under way. */
    private static final int WINDOW = 1 << 16;

    private static final AtomicInteger SERIAL = new AtomicInteger();

    /** @param origin the index of the namespace that sent it */
    record Arrival(int origin, int flow, int number, double delaySeconds, int hops) {}

    private final List<ProbeSocket> senders = new ArrayList<>();
    private final int origins;
    private final ProbeSocket receiver;
    private final String address;
    private final double packetsPerSecond;
    private final double[] sentAt = new double[WINDOW];
    private final Thread thread = new Thread(this::run, "flows");
    private volatile Consumer<Arrival> listener = _arrival -> {};
    private volatile boolean open = true;

    /** The rate is that of all flows together. */
    ManyFlows(List<Namespace> from, Node to, double packetsPerSecond, int payloadBytes) {
        this.packetsPerSecond = packetsPerSecond;
        origins = from.size();
        address = to.address();
        int port = Air.FIRST_DATA_PORT + Air.DATA_PORTS - 1 - SERIAL.getAndIncrement() % Air.DATA_PORTS;
        receiver = to.namespace().call(() -> new ProbeSocket(port, port, payloadBytes));
        for (int flow = 0; flow < FLOWS; flow++) {
            senders.add(from.get(flow % origins).call(() -> new ProbeSocket(0, port, payloadBytes)));
        }
        thread.setDaemon(true);
        thread.start();
    }

    /** Returns what arrives while the work is done. */
    List<Arrival> during(Runnable work) {
        List<Arrival> arrivals = Collections.synchronizedList(new ArrayList<>());
        listener = arrivals::add;
        work.run();
        listener = _arrival -> {};
        return List.copyOf(arrivals);
    }

    private void run() {
        try (Memory pollFd = new Memory(Libc.POLLFD_BYTES)) {
            pollFd.setInt(0, receiver.fd());
            pollFd.setShort(4, Libc.POLLIN);
            double dueAt = Wait.now();
            for (int number = 0; open; ) {
                if (Wait.now() >= dueAt) {
                    sentAt[number % WINDOW] = Wait.now();
                    senders.get(number % FLOWS).send(number++, address);
                    dueAt += 1 / packetsPerSecond;
                }
                if (Libc.poll(pollFd, new NativeLong(1), Wait.now() >= dueAt ? 0 : 1) > 0) {
                    receiver.receive().ifPresent(this::arrived);
                }
            }
        } finally {
            receiver.close();
            senders.forEach(ProbeSocket::close);
        }
    }

    private void arrived(ProbeSocket.Arrival packet) {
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
