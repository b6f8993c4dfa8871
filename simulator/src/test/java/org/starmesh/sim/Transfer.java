package org.starmesh.sim;

/** A bulk flow with TCP's habits: a window that grows until packets are lost, and an answer to every second packet. */
final class Transfer {
    private static final int PACKET_BYTES = 1500;
    private static final int ANSWER_BYTES = 52;
    private static final long TIMEOUT_MILLIS = 1000;

    private final Network network;
    private final Node from;
    private final Node to;
    private double window = 4;
    private long sent;
    private long answered;
    private long arrived;
    private long lostAtAnswer;
    private long recoveredAt;
    private boolean isStopped;

    Transfer(Network network, int from, int to) {
        this.network = network;
        this.from = network.node(from);
        this.to = network.node(to);
        watch(0);
    }

    long bits() {
        return 8 * arrived * (PACKET_BYTES - ANSWER_BYTES);
    }

    void stop() {
        isStopped = true;
    }

    private void watch(long answeredBefore) {
        if (answered == answeredBefore) {
            answered = sent;
            window = 2;
            fill();
        }
        long seen = answered;
        network.clock.after(TIMEOUT_MILLIS, () -> watch(seen));
    }

    private void fill() {
        while (!isStopped && sent - answered < window) {
            long number = ++sent;
            network.data.send(from, to.address(), PACKET_BYTES, _hops -> {
                long lost = number - ++arrived;
                if (arrived % 2 == 0) {
                    network.data.send(to, from.address(), ANSWER_BYTES, _back -> answer(number, lost));
                }
            });
        }
    }

    private void answer(long number, long lost) {
        if (lost > lostAtAnswer && number > recoveredAt) {
            window = Math.max(3, 0.7 * window);
            recoveredAt = sent;
        }
        lostAtAnswer = lost;
        window += 2 / window;
        answered = Math.max(answered, number);
        fill();
    }
}
