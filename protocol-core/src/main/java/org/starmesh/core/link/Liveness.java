package org.starmesh.core.link;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.DownReason;
import org.starmesh.core.Event;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.Peer;
import org.starmesh.core.StationCounters;
import org.starmesh.core.output.Outbox;

/** Watches one link: it gathers what makes the link suspect, and has probes settle each suspicion. */
final class Liveness {
    private static final long HELLO_GRACE_MILLIS = 200;
    /** No probe can vouch for a peer during the handshake, and it may be a daemon that is just starting on a busy host. */
    private static final long HANDSHAKE_GRACE_MILLIS = 3000;

    private static final long MOST_SILENCE_MILLIS = 60_000;
    private static final double NEEDLESS_SUSPICION_CHANCE = 0.03;

    /** A sign of life that is lost by chance costs only a probe, so it is waited for less patiently than a hello. */
    private static final double NEEDLESS_PROBE_CHANCE = 0.15;

    private static final int MOST_SIGNS_MISSED = 3;

    private final Peer peer;
    private final Port port;
    private final LinkQuality quality;
    private final Handshake handshake;
    private final Outbox outbox;
    private final Prober prober;
    private final AuditSchedule audits;
    private DataWatch watch = new DataWatch();
    private long helloOverdueAt;

    Liveness(Peer peer, Port port, LinkQuality quality, Handshake handshake, Outbox outbox) {
        this.peer = peer;
        this.port = port;
        this.quality = quality;
        this.handshake = handshake;
        this.outbox = outbox;
        prober = new Prober(quality);
        audits = new AuditSchedule(quality, prober);
    }

    void linkCameUp(long now) {
        audits.restart(now);
    }

    void linkWentDown() {
        watch = new DataWatch();
        prober.cancel();
    }

    void expectHello(long withinMillis, boolean linkIsUp, long now) {
        long silence = Math.min(patience(NEEDLESS_SUSPICION_CHANCE) * withinMillis, MOST_SILENCE_MILLIS);
        helloOverdueAt =
                now + Math.max(withinMillis, silence) + (linkIsUp ? HELLO_GRACE_MILLIS : HANDSHAKE_GRACE_MILLIS);
    }

    /** How many of its broadcasts in a row are lost less often than this by chance. */
    private int patience(double chance) {
        return (int) Math.max(1, Math.ceil(Math.log(chance) / Math.log1p(-quality.deliveryIn())));
    }

    void dataSent(long now) {
        boolean firstUse = !watch.isSending(now);
        watch.dataSent(Math.min(MOST_SIGNS_MISSED, patience(NEEDLESS_PROBE_CHANCE)), now);
        if (firstUse || audits.isDueInUse(now)) {
            audit(now);
        }
    }

    private void audit(long now) {
        audits.started(now);
        prober.suspectUnicast(DownReason.PROBE_TIMEOUT, now);
    }

    void dataReceived(long now) {
        signOfLife(now);
        watch.dataReceived(now);
        if (watch.owesSign()) {
            port.hurry(now);
        }
    }

    void stationRead(StationCounters counters, long now) {
        boolean failures = quality.mac().read(counters, now);
        boolean heardJustNow = counters.inactiveMillis().orElse(Long.MAX_VALUE) < Event.DATA_SAMPLE_MILLIS;
        if (heardJustNow) {
            signOfLife(now);
        } else if (failures) {
            suspect(DownReason.MAC_FEEDBACK, now);
        }
    }

    void examine() {
        audits.examine();
    }

    void suspect(DownReason reason, long now) {
        prober.suspectUnicast(reason, now);
    }

    void broadcastSent() {
        watch.signGiven();
    }

    void signOfLife(long now) {
        watch.signHeard();
        prober.heard(now);
        audits.review();
    }

    void greetingAnswered() {
        prober.cancel();
    }

    void probeAnswered(long now) {
        prober.answered(now);
        watch.signHeard();
        audits.review();
    }

    /** For a link that is up. Returns why it must go down, or null. */
    @Nullable
    DownReason poll(long now) {
        raiseSuspicions(now);
        boolean kernelAnswers = port.meshInterface().kernelProbes();
        Prober.Step step =
                prober.poll(kernelAnswers, port.meshInterface().tuning().probeGapMillis(), now);
        if (step == Prober.Step.PROBE) {
            outbox.act(new Action.Probe(peer));
            if (!kernelAnswers && prober.hadToRepeat()) {
                handshake.ask(now);
                handshake.greet(true, now);
            }
        }
        return step == Prober.Step.GIVE_UP ? prober.verdict() : null;
    }

    private void raiseSuspicions(long now) {
        if (now >= audits.dueWhileIdleAt()) {
            audit(now);
        }
        if (now >= watch.suspiciousAt()) {
            watch.suspicionRaised();
            // If only its direction has failed, the neighbor is still heard.
            prober.suspectUnicast(DownReason.PROBE_TIMEOUT, now);
        }
        if (now >= helloOverdueAt) {
            expectHello(LinkTuning.DEFAULT.slowestHelloMillis(), true, now);
            prober.suspectSilence(DownReason.HELLO_TIMEOUT, now);
            // The kernel may outlive its daemon. Asking after the probes spares the greeting if the link is dead.
            handshake.ask(now + 2 * HELLO_GRACE_MILLIS);
        }
    }

    /** For a link that is up. */
    long nextWake() {
        return Math.min(
                Math.min(helloOverdueAt, prober.nextAt()), Math.min(watch.suspiciousAt(), audits.dueWhileIdleAt()));
    }

    long helloOverdueAt() {
        return helloOverdueAt;
    }

    boolean awaitsLateAnswer(long now) {
        return prober.awaitsLateAnswer(now);
    }

    boolean isExamining() {
        return audits.isExamining();
    }

    boolean carriesData(long now) {
        return watch.inUse(now);
    }

    boolean isReceivingData(long now) {
        return watch.isReceiving(now);
    }
}
