package org.starmesh.lab;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Runs iperf3 between two nodes. */
final class Iperf {
    private Iperf() {}

    /** The rate at which data reached the receiver. The options are the client's. */
    static double megabitsPerSecond(Node sender, Node receiver, int seconds, String... options) {
        Child server = listen(receiver, Air.FIRST_DATA_PORT, "--one-off");
        Child client = send(sender, receiver, Air.FIRST_DATA_PORT, seconds, options);
        client.awaitExit(Duration.ofSeconds(seconds + 60L));
        Json report = Json.parse(client.out());
        if (report.get("error").present()) {
            throw new LabException("iperf3: " + report.get("error").text());
        }
        server.awaitExit();
        return report.get("end").get("sum_received").get("bits_per_second").number() / 1e6;
    }

    /** Returns the server once it listens. */
    static Child listen(Node receiver, int port, String... options) {
        Child server = start(receiver, port, List.of("--server", "--forceflush"), options);
        if (!Wait.until(Duration.ofSeconds(10), () -> server.out().contains("listening"))) {
            throw new LabException("iperf3 did not start to listen: " + server.err());
        }
        return server;
    }

    /** Returns the client at once. Its output is JSON. */
    static Child send(Node sender, Node receiver, int port, int seconds, String... options) {
        return start(
                sender,
                port,
                List.of("--json", "--client", receiver.address(), "--time", Integer.toString(seconds)),
                options);
    }

    private static Child start(Node node, int port, List<String> role, String... options) {
        List<String> command = new ArrayList<>(List.of("iperf3", "--port", Integer.toString(port)));
        command.addAll(role);
        command.addAll(List.of(options));
        return node.namespace().start(command);
    }
}
