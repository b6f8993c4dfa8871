package org.starmesh.daemon.uplink;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.PriorityQueue;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.daemon.status.UplinkStatus.State;

/** An uplink in virtual time. */
class UplinkHealthTest {
    private static final long MINUTE = 60_000;
    private static final long DAY = 24 * 60 * MINUTE;

    private final Random random = new Random(1);
    private final PriorityQueue<Long> answers = new PriorityQueue<>();
    private UplinkHealth health = new UplinkHealth(false, 0);
    private long now;
    private long roundTrip = 20;
    private double delivery = 1;
    private boolean onlyGateway;
    private int probes;

    private void step() {
        if (!answers.isEmpty() && answers.element() <= health.nextProbeMillis()) {
            now = Math.max(now, answers.remove());
            health.answered(now, onlyGateway);
            return;
        }
        now = Math.max(now, health.nextProbeMillis());
        health.probing(now);
        probes++;
        if (random.nextDouble() < delivery) {
            answers.add(now + roundTrip);
        }
    }

    private void run(long millis) {
        for (long end = now + millis; now < end; ) {
            step();
        }
    }

    private long timeUntil(State state) {
        long start = now;
        while (health.state() != state) {
            assertThat(now - start).as("the time until it is " + state).isLessThan(DAY);
            step();
        }
        return now - start;
    }

    /** Kills the uplink and mends it, and returns for how many whole tens of seconds it was then damped. */
    private long flap() {
        delivery = 0;
        timeUntil(State.DEAD);
        delivery = 1;
        timeUntil(State.DAMPED);
        return timeUntil(State.ALIVE) / 10_000 * 10;
    }

    @Test
    void aNewUplinkIsOfferedAtItsFirstAnswerHoweverLateThatComes() {
        delivery = 0;
        assertThat(health.state()).isEqualTo(State.CHECKING);
        assertThat(timeUntil(State.DEAD)).isEqualTo(3000);
        run(MINUTE);
        delivery = 1;
        assertThat(timeUntil(State.ALIVE)).isEqualTo(UplinkHealth.INTERVAL_MILLIS + roundTrip);
    }

    @Test
    void anUplinkThatIsOfferedAlreadyHasThreeSecondsToAnswer() {
        health = new UplinkHealth(true, 0);
        assertThat(health.state()).isEqualTo(State.ALIVE);
        delivery = 0;
        assertThat(timeUntil(State.DEAD)).isEqualTo(3000);
    }

    @Test
    void itIsDeadFiveSecondsAfterItsLastAnswer() {
        timeUntil(State.ALIVE);
        delivery = 0;
        assertThat(timeUntil(State.DEAD)).isEqualTo(5000);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aDayCostsOneProbeInTwoSecondsWhetherItIsAliveOrDead(int share) {
        delivery = share;
        run(DAY);
        assertThat(probes).isBetween(42_000, 43_300);
    }

    @Test
    void aWeekOfLossInBothDirectionsWithASecondOfDelayIsSurvived() {
        delivery = 0.8 * 0.8;
        roundTrip = 1000;
        timeUntil(State.ALIVE);
        run(7 * DAY);
        assertThat(health.failures()).isZero();
    }

    @Test
    void aPauseOfTheDaemonIsNoFailure() {
        timeUntil(State.ALIVE);
        delivery = 0;
        step();
        now += MINUTE;
        delivery = 1;
        run(MINUTE);
        assertThat(health.failures()).isZero();
    }

    @Test
    void theHoldDownDoublesUpToALimitAndDecays() {
        timeUntil(State.ALIVE);
        assertThat(IntStream.range(0, 7).mapToObj(each -> flap()))
                .containsExactly(10L, 20L, 40L, 80L, 160L, 320L, 320L);
        run(30 * MINUTE);
        assertThat(flap()).isEqualTo(80);
        run(60 * MINUTE);
        assertThat(flap()).isEqualTo(10);
    }

    @Test
    void anUplinkThatKeepsFlappingStaysWithdrawn() {
        timeUntil(State.ALIVE);
        for (int i = 0; i < 15; i++) {
            delivery = 0;
            run(10_000);
            delivery = 1;
            run(16_000);
        }
        assertThat(health.failures()).isEqualTo(2);
        assertThat(timeUntil(State.ALIVE)).isLessThan(20_000);
    }

    @Test
    void theOnlyGatewayGetsTheShortestHoldDown() {
        onlyGateway = true;
        timeUntil(State.ALIVE);
        assertThat(IntStream.range(0, 4).mapToObj(each -> flap())).containsOnly(10L);
    }
}
