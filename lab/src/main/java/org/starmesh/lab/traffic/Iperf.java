package org.starmesh.lab.traffic;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.LabException;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.node.MeshNode;
import org.starmesh.text.input.JsonValue;

/** Runs iperf3 between two nodes. */
public final class Iperf {
    private Iperf() {}

    /** Runs one transfer, and returns the rate at which data reached the receiver. The options go to the client. */
    public static double megabitsPerSecond(MeshNode sender, MeshNode receiver, int seconds, String... options) {
        ChildProcess server = listen(receiver, DataPorts.FIRST, "--one-off");
        ChildProcess client = send(sender, receiver, DataPorts.FIRST, seconds, options);
        client.awaitExit(Duration.ofSeconds(seconds + 60L));
        JsonValue report = JsonValue.parse(client.out());
        if (report.get("error").isPresent()) {
            throw new LabException("iperf3: " + report.get("error").asString());
        }
        server.awaitExit();
        return report.get("end").get("sum_received").get("bits_per_second").asDouble() / 1e6;
    }

    /** Returns the server once it listens. */
    public static ChildProcess listen(MeshNode receiver, int port, String... options) {
        ChildProcess server = start(receiver, port, List.of("--server", "--forceflush"), options);
        if (!Wait.until(Duration.ofSeconds(10), () -> server.out().contains("listening"))) {
            throw new LabException("iperf3 did not start to listen: " + server.err());
        }
        return server;
    }

    /** Returns the client at once. Its output is JSON. */
    public static ChildProcess send(MeshNode sender, MeshNode receiver, int port, int seconds, String... options) {
        return start(
                sender,
                port,
                List.of("--json", "--client", receiver.address(), "--time", Integer.toString(seconds)),
                options);
    }

    private static ChildProcess start(MeshNode node, int port, List<String> role, String... options) {
        List<String> command = new ArrayList<>(List.of("iperf3", "--port", Integer.toString(port)));
        command.addAll(role);
        command.addAll(List.of(options));
        return node.namespace().start(command);
    }
}
