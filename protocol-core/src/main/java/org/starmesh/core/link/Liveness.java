package org.starmesh.core.link;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.DownReason;
import org.starmesh.core.Event;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.SuspicionReason;
import org.starmesh.core.output.Outbox;

/** Watches one link: it gathers what makes the link suspect, and has probes settle each suspicion. */
final class Liveness {
    private static final long HELLO_GRACE_MILLIS = 200;
    private static final long TRANSIT_MILLIS = 30;
    /** No probe can vouch for a peer during the handshake, and it may be a daemon that is just starting on a busy host. */
    private static final long HANDSHAKE_GRACE_MILLIS = 3000;

    private static final long MAX_SILENCE_MILLIS = 60_000;
    private static final double NEEDLESS_SUSPICION_CHANCE = 0.03;

    /** A sign of life that is lost by chance costs only a probe, so it is waited for less patiently than a hello. */
    private static final double NEEDLESS_PROBE_CHANCE = 0.15;

    private static final int MAX_SIGNS_MISSED = 3;

    /** On a channel where others lose broadcasts, this link will lose some too, whatever it has shown so far. */
    private static final double MAX_DELIVERY_AMONG_LOSSY = 0.8;

    /** Long enough for a daemon to pause or restart. */
    private static final long DAEMON_SILENCE_MILLIS = 3000;

    /** A neighbor that has lost a link says hello within this time. */
    private static final long STILL_HEARD_MILLIS = 3000;

    private final Peer peer;
    private final Port port;
    private final LinkQuality quality;
    private final Handshake handshake;
    private final Pace pace;
    private final Outbox outbox;
    private final Prober prober;
    private final AuditSchedule audits;
    private final DelayTimer delayTimer;
    private final LinkLoad load;
    private final SuspicionReporter reporter;
    private DataWatch watch = new DataWatch();
    private long helloGapMillis = LinkTuning.DEFAULT.slowestHelloMillis();
    private long helloDueAt = Router.NEVER;
    private long helloOverdueAt;
    private long failedAt = -Router.NEVER;
    private long daemonOverdueAt = Router.NEVER;

    Liveness(
            RouterId router, Peer peer, Port port, LinkQuality quality, Handshake handshake, Pace pace, Outbox outbox) {
        this.peer = peer;
        this.port = port;
        this.quality = quality;
        this.handshake = handshake;
        this.pace = pace;
        this.outbox = outbox;
        prober = new Prober(quality, port.motion(), pace);
        audits = new AuditSchedule(quality, prober);
        delayTimer = new DelayTimer(port, pace.delay(), audits);
        load = new LinkLoad(port, quality, () -> watch);
        reporter = new SuspicionReporter(router, peer, outbox);
    }

    /** A slow handshake may have been a slow link or a busy daemon. A probe tells which. */
    void linkCameUp(long now) {
        boolean wasSlow =
                2 * pace.roundTripMillis() > port.meshInterface().tuning().probeGapMillis();
        boolean seemsLong = pace.delay().isInDoubt() && !port.isRadio();
        audits.restart(wasSlow || seemsLong ? port.takeTimingTurn(now) : Router.NEVER, now);
    }

    void failed(long now) {
        failedAt = now;
    }

    /** A link that failed while its broadcasts all arrive may be losing unicast, so it is examined before it is trusted. */
    void heardAgain(long now) {
        if (now - failedAt < STILL_HEARD_MILLIS && !quality.losesAny()) {
            audits.examine();
        }
    }

    void linkWentDown() {
        watch = new DataWatch();
        daemonOverdueAt = Router.NEVER;
        prober.cancel();
        reporter.linkWentDown();
    }

    void helloHeard(long nextWithinMillis, boolean linkIsUp, long now) {
        helloGapMillis = Math.max(LinkTuning.LEAST_HELLO_MILLIS, nextWithinMillis);
        helloDueAt = now + nextWithinMillis + TRANSIT_MILLIS;
        expectHello(nextWithinMillis, linkIsUp, now);
    }

    void expectHello(long withinMillis, boolean linkIsUp, long now) {
        long silence =
                Math.min(Math.max(port.leastSilenceMillis(), hellosOfPatience() * withinMillis), MAX_SILENCE_MILLIS);
        long grace = (linkIsUp ? HELLO_GRACE_MILLIS : HANDSHAKE_GRACE_MILLIS) + pace.queueingMillis();
        helloOverdueAt = now + Math.max(withinMillis, silence) + grace;
    }

    /** After this much silence, a neighbor that is only listened to is taken to be gone. */
    long standbySilenceMillis() {
        return hellosOfPatience() * helloGapMillis + HANDSHAKE_GRACE_MILLIS;
    }

    private int hellosOfPatience() {
        return patience(NEEDLESS_SUSPICION_CHANCE);
    }

    /** How many of its broadcasts in a row are lost less often than this by chance. */
    private int patience(double chance) {
        double delivery = Math.min(quality.deliveryIn(), port.hearsLoss() ? MAX_DELIVERY_AMONG_LOSSY : 1);
        return (int) Math.max(1, Math.ceil(Math.log(chance) / Math.log1p(-delivery)));
    }

    void dataSent(long now) {
        boolean firstUse = !watch.isSending(now);
        watch.dataSent(Math.min(MAX_SIGNS_MISSED, patience(NEEDLESS_PROBE_CHANCE)), pace.roundTripMillis(), now);
        hurryIfBusy(now);
        boolean isDue =
                port.isCongested(now) ? audits.isDueUnderLoad(firstUse, now) : firstUse || audits.isDueInUse(now);
        // Among moving nodes links are often first used, and the radio tells all that an audit would.
        if (isDue && !(port.isWatched() && port.motion().isMoving())) {
            audit(now);
        }
    }

    private void audit(long now) {
        audits.started(now);
        delayTimer.planNext(now);
        prober.suspectUnicast(SuspicionReason.PROBE_UNANSWERED, now);
    }

    void dataReceived(long now) {
        signOfLife(now);
        watch.dataReceived(now);
        if (handshake.peerIsWatched()) {
            watch.ignorePauses();
        }
        if (watch.owesSign() && !handshake.peerIsWatched()) {
            port.hellos().hurry(now);
        }
        hurryIfBusy(now);
    }

    private void hurryIfBusy(long now) {
        if (watch.isBusy(now)) {
            port.carriesData(now);
        }
        load.update(now);
        // Both ends must know of a full queue before it has dropped many hellos.
        if (load.carriesTransfer(now) && !port.isCongested(now) && audits.isDueInTransfer(now)) {
            audits.started(now);
            prober.sample(now);
        }
    }

    /** For a link that is up, after a reading of its station. */
    void stationRead(MacEvidence mac, boolean failures, long now) {
        // Under load and among moving nodes frames fail all the time, and only a station that falls silent is news.
        boolean isAlarming =
                failures && !port.load().isNear(now) && !port.motion().isMoving();
        if (mac.wasHeardWithin(Event.DATA_SAMPLE_MILLIS)) {
            hostHeard();
            prober.heard(now);
            audits.review();
        } else if (mac.wasHeardWithin(MacEvidence.PROMPT_MILLIS) && !isAlarming) {
            hostHeard();
        } else if (failures) {
            suspect(SuspicionReason.MAC_FAILURES, now);
        }
    }

    /** Only a link that carries much is worth the hellos that would show it. */
    void mayBeFading(long now) {
        if (watch.isBusy(now)) {
            port.measureQuickly(now);
        }
    }

    void examine() {
        audits.examine();
    }

    /** Starts probes, which take the link down unless one is answered. */
    void suspect(SuspicionReason reason, long now) {
        reporter.report(reason);
        prober.suspectUnicast(reason, now);
    }

    /** Asks the neighbor's daemon to confirm that it still holds the link, which its kernel cannot do. */
    void verify(SuspicionReason reason, boolean linkIsUp, long now) {
        if (linkIsUp) {
            reporter.report(reason);
        }
        handshake.ask(now);
    }

    /** For a link that is up, at each poll. A routine probe or greeting becomes a suspicion only when it is repeated. */
    void reportProgress() {
        if (prober.suspicion() == SuspicionReason.PROBE_UNANSWERED && prober.hadToRepeat()) {
            reporter.report(SuspicionReason.PROBE_UNANSWERED);
        }
        if (handshake.isRepeating()) {
            reporter.report(SuspicionReason.GREETING_UNANSWERED);
        }
        if (prober.suspicion() == null && !handshake.awaitsAnswer()) {
            reporter.clear();
        }
    }

    void broadcastSent() {
        watch.signGiven();
    }

    void signOfLife(long now) {
        daemonOverdueAt = Router.NEVER;
        watch.signHeard();
        prober.heard(now);
        audits.review();
    }

    /** On a tunnel a firewall may drop the probes, and then the daemon's answer is all that can be timed. */
    void greetingAnswered(long now) {
        prober.cancel();
        if (!port.meshInterface().kernelProbes()) {
            delayTimer.timed(pace.lastGreetingMillis(), now);
        }
    }

    void probeAnswered(long now) {
        prober.answered(port.meshInterface().kernelProbes(), now).ifPresent(millis -> delayTimer.timed(millis, now));
        hostHeard();
        audits.review();
    }

    /** The neighbor's kernel or radio is alive, which is enough only where the kernel forwards. */
    private void hostHeard() {
        if (!port.daemonsForward()) {
            watch.signHeard();
        }
    }

    /** For a link that is up. Returns why it must go down, or null. */
    @Nullable
    DownReason poll(long now) {
        if (now >= daemonOverdueAt) {
            return DownReason.NO_REPLY;
        }
        // Among moving nodes a poor link that falls silent has left, and an idle one is not worth probes.
        if (now >= helloOverdueAt
                && port.motion().isMoving()
                && port.hasSignals()
                && quality.isLossy()
                && !watch.inUse(now)) {
            reporter.report(SuspicionReason.HELLO_OVERDUE);
            return DownReason.HELLO_TIMEOUT;
        }
        raiseSuspicions(now);
        boolean kernelAnswers = port.meshInterface().kernelProbes();
        Prober.Step step =
                prober.poll(kernelAnswers, port.meshInterface().tuning().probeGapMillis(), now);
        if (step == Prober.Step.PROBE) {
            outbox.act(new Action.Probe(peer));
            if (!kernelAnswers && prober.hadToRepeat()) {
                askDaemon(now);
            }
        }
        return step == Prober.Step.GIVE_UP ? prober.verdict() : null;
    }

    private void askDaemon(long now) {
        handshake.doubtUnicast();
        handshake.ask(now);
    }

    private void raiseSuspicions(long now) {
        if (now >= helloMissedAt()) {
            helloDueAt = now + helloGapMillis;
            quality.reception().helloOverdue();
        }
        if (now >= audits.dueWhileIdleAt()) {
            audit(now);
        }
        if (now >= watch.suspiciousAt()) {
            // If only its direction has failed, the neighbor is still heard.
            suspect(watch.reasonForSuspicion(), now);
            watch.suspicionRaised();
            if (port.daemonsForward() && watch.isSending(now)) {
                askDaemon(now);
                long patience = hellosOfPatience() * (DAEMON_SILENCE_MILLIS + 4 * pace.roundTripMillis());
                daemonOverdueAt = Math.min(daemonOverdueAt, now + patience);
            }
        }
        if (now >= helloOverdueAt) {
            expectHello(LinkTuning.DEFAULT.slowestHelloMillis(), true, now);
            reporter.report(SuspicionReason.HELLO_OVERDUE);
            prober.suspectSilence(SuspicionReason.HELLO_OVERDUE, now);
            // The kernel may outlive its daemon. Asking after the probes spares the greeting if the link is dead.
            handshake.ask(now + 2 * HELLO_GRACE_MILLIS);
        }
    }

    /** Only among moving nodes does a single late hello matter. */
    private long helloMissedAt() {
        return port.motion().isMoving() ? helloDueAt : Router.NEVER;
    }

    /** For a link that is up. */
    long nextWake() {
        long silence = Math.min(Math.min(helloOverdueAt, helloMissedAt()), daemonOverdueAt);
        return Math.min(Math.min(silence, prober.nextAt()), Math.min(watch.suspiciousAt(), audits.dueWhileIdleAt()));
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

    boolean isBusy(long now) {
        return watch.isBusy(now);
    }

    LinkLoad load() {
        return load;
    }

    boolean isReceivingData(long now) {
        return watch.isReceiving(now);
    }
}
