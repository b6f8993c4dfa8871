package org.starmesh.lab.traffic;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.LabException;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.node.MeshNode;

/**
 * TCP transfers that compete with each other for a fixed time. A starved client may never connect or never receive its
 * report, so the bytes are read from the servers' logs instead.
 */
public final class TcpTransfers {
    private static final double RETRY_SECONDS = 0.5;
    private static final String[] CUBIC = {"--congestion", "cubic"};

    /** Matches iperf3's line for one interval, but not its summary, which has a word after the rate. */
    private static final Pattern INTERVAL =
            Pattern.compile("sec +([\\d.]+) ([KMG]?)Bytes +[\\d.]+ \\w+/sec *$", Pattern.MULTILINE);

    private final List<MeshNode> nodes;
    private final List<Pair> pairs;
    private final int firstNumber;
    private final List<ChildProcess> receivers;

    /** Starts the servers. Each transfer's number chooses its port, so numbers must not repeat on one mesh. */
    public TcpTransfers(List<MeshNode> nodes, List<Pair> pairs, int firstNumber) {
        this.firstNumber = firstNumber;
        this.nodes = List.copyOf(nodes);
        this.pairs = pairs;
        receivers = IntStream.range(0, pairs.size())
                .mapToObj(i -> Iperf.listen(nodes.get(pairs.get(i).to()), portOf(i), "--interval", "0.1"))
                .toList();
    }

    /**
     * Runs all transfers for this long, and returns the rate of each. A client that fails, as it does while there is no
     * route, is started again.
     */
    public double[] megabitsPerSecond(int seconds) {
        double end = Wait.now() + seconds;
        List<ChildProcess> senders = new ArrayList<>();
        IntStream.range(0, pairs.size()).forEach(i -> senders.add(send(i, seconds)));
        while (Wait.now() < end - RETRY_SECONDS) {
            Wait.seconds(RETRY_SECONDS);
            for (int i = 0; i < senders.size(); i++) {
                if (!senders.get(i).process().isAlive()) {
                    requireCubic(senders.get(i));
                    senders.set(i, send(i, seconds));
                }
            }
        }
        Wait.seconds(end - Wait.now());
        double[] rates = receivers.stream()
                .mapToDouble(receiver -> receivedBytes(receiver.out()) * 8 / 1e6 / seconds)
                .toArray();
        senders.forEach(sender -> sender.process().destroyForcibly());
        return rates;
    }

    static double receivedBytes(String log) {
        return INTERVAL.matcher(log)
                .results()
                .mapToDouble(line -> Double.parseDouble(line.group(1))
                        * Math.pow(1024, List.of("", "K", "M", "G").indexOf(line.group(2))))
                .sum();
    }

    /** The client is told to run one second too long, so that it is still sending when it is killed. */
    private ChildProcess send(int i, int seconds) {
        Pair pair = pairs.get(i);
        return Iperf.send(nodes.get(pair.from()), nodes.get(pair.to()), portOf(i), seconds + 1, CUBIC);
    }

    /** Without this check, a kernel that lacks CUBIC would look like a mesh that carries nothing. */
    private static void requireCubic(ChildProcess ended) {
        if (ended.out().contains("TCP_CONGESTION")) {
            throw new LabException("this kernel's TCP lacks CUBIC; load the module tcp_cubic");
        }
    }

    private int portOf(int transfer) {
        return DataPorts.FIRST + firstNumber + transfer;
    }
}
