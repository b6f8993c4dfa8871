package org.starmesh.lab.wifi;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.layout.Places;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.machine.LabException;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.mesh.Air;
import org.starmesh.lab.node.DaemonPorts;
import org.starmesh.lab.node.MeshNode;
import org.starmesh.text.input.JsonValue;

/** ns-3's model of one 802.11g channel, between a tap device in each node. At first nobody hears anybody. */
public final class WifiAir implements Air {
    private static final Duration ANSWER_LIMIT = Duration.ofSeconds(60);
    private static final double POLL_SECONDS = 0.005;
    private static final double DECIBELS_AT_ONE_METRE = 40;
    private static final double DECIBELS_PER_DECADE = 30;
    private static final double SILENT_DECIBELS = 200;

    /** How many time steps the model has taken, and how many of them ran over 20 ms behind the clock. */
    public record Ticks(long all, long late) {
        public double latePercentSince(Ticks earlier) {
            return 100.0 * (late - earlier.late) / (all - earlier.all);
        }
    }

    private final Namespace namespace;
    private final ChildProcess model;
    private int questions;

    WifiAir(Lab lab, int nodes, long seed) {
        namespace = lab.addNamespace("air");
        model = namespace.startInteractive(List.of(
                WifiProgram.compiled(namespace).toString(),
                Long.toUnsignedString(seed),
                Integer.toString(nodes),
                Integer.toString(DaemonPorts.STARMESH),
                Integer.toString(DaemonPorts.BABEL)));
        // The model answers only after it has made the taps.
        sendAndReadTotals("");
    }

    /** The address that the model gives a node's radio. */
    static String macOf(int node) {
        return "02:00:00:00:%02x:%02x".formatted((node + 1) >> 8, (node + 1) & 0xff);
    }

    @Override
    public void attach(MeshNode node, int medium) {
        namespace.ip("link set node%d address %s netns %s name %s"
                .formatted(node.number(), macOf(node.number()), node.namespace().name(), MeshNode.interfaceOn(medium)));
    }

    /** From now on each radio reports its stations to its node's daemon. */
    void giveMacFeedback(List<MeshNode> nodes) {
        sendAndReadTotals(nodes.stream()
                .map(node -> "feed " + node.number() + " " + node.address() + " " + node.file("sock") + "\n")
                .collect(Collectors.joining()));
    }

    /** Returns once the path losses of these places are in force. */
    void arrange(Places places) {
        StringBuilder commands = new StringBuilder();
        for (Pair pair : Pair.all(places.nodes())) {
            double metres = Math.max(1, places.metres(pair.from(), pair.to()));
            double decibels = DECIBELS_AT_ONE_METRE + DECIBELS_PER_DECADE * Math.log10(metres);
            // Concatenation writes a decimal point in every locale, which String.format does not.
            commands.append("loss " + pair.from() + " " + pair.to() + " " + Math.min(decibels, SILENT_DECIBELS) + "\n");
        }
        sendAndReadTotals(commands.toString());
    }

    /**
     * Counts ARP, ICMPv6 and datagrams to the daemons' control ports. A frame counts once, however often the radio
     * retries it.
     */
    @Override
    public Air.Count controlTraffic() {
        JsonValue totals = sendAndReadTotals("");
        return new Air.Count(
                totals.get("control_frames").asLong(),
                totals.get("control_bytes").asLong());
    }

    public Ticks ticks() {
        JsonValue totals = sendAndReadTotals("");
        return new Ticks(totals.get("ticks").asLong(), totals.get("late_ticks").asLong());
    }

    /** Sends the commands and then asks for the totals. The answer comes only when all the commands are in force. */
    private JsonValue sendAndReadTotals(String commands) {
        try {
            OutputStream input = model.process().getOutputStream();
            input.write((commands + "totals\n").getBytes(StandardCharsets.US_ASCII));
            input.flush();
        } catch (IOException ended) {
            model.awaitExit();
            throw model.failure();
        }
        questions++;
        if (!Wait.until(
                ANSWER_LIMIT,
                POLL_SECONDS,
                () -> hasAnswered() || !model.process().isAlive())) {
            throw new LabException("the 802.11 model did not answer within " + ANSWER_LIMIT.toSeconds() + " s");
        }
        if (!model.process().isAlive()) {
            throw model.failure();
        }
        return JsonValue.parse(model.out().lines().toList().get(questions - 1));
    }

    private boolean hasAnswered() {
        return model.out().chars().filter(c -> c == '\n').count() >= questions;
    }
}
