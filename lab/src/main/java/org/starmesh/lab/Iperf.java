package org.starmesh.lab;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Runs iperf3 between two nodes. */
final class Iperf {
    private static final String PORT = Integer.toString(Air.FIRST_DATA_PORT);

    private Iperf() {}

    /** The rate at which data reached the receiver. The options are the client's. */
    static double megabitsPerSecond(Node sender, Node receiver, int seconds, String... options) {
        Child server =
                receiver.namespace().start(List.of("iperf3", "--server", "--one-off", "--forceflush", "--port", PORT));
        if (!Wait.until(Duration.ofSeconds(10), () -> server.out().contains("listening"))) {
            throw new LabException("iperf3 did not start to listen: " + server.err());
        }
        List<String> command =
                new ArrayList<>(List.of("iperf3", "--json", "--client", receiver.address(), "--port", PORT));
        command.addAll(List.of("--time", Integer.toString(seconds)));
        command.addAll(List.of(options));
        Child client = sender.namespace().start(command);
        client.awaitExit(Duration.ofSeconds(seconds + 60L));
        Json report = Json.parse(client.out());
        if (report.get("error").present()) {
            throw new LabException("iperf3: " + report.get("error").text());
        }
        server.awaitExit();
        return report.get("end").get("sum_received").get("bits_per_second").number() / 1e6;
    }
}
