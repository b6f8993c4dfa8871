package org.starmesh.core.link.liveness;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.DownReason;
import org.starmesh.core.Event;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.SuspicionReason;
import org.starmesh.core.link.handshake.Handshake;
import org.starmesh.core.link.iface.InterfaceState;
import org.starmesh.core.link.quality.LinkQuality;
import org.starmesh.core.link.quality.MacStatistics;
import org.starmesh.core.link.timing.LinkTiming;
import org.starmesh.core.output.Outbox;

/**
 * Detects the failure of one link. It gathers the evidence that makes the link suspect, and has probes settle each
 * suspicion.
 */
public final class Liveness {
    private static final long HELLO_GRACE_MILLIS = 200;
    private static final long TRANSIT_MILLIS = 30;
    /**
     * The extra wait for a hello on a link that is not up. No probe checks such a link, and the peer may be a daemon
     * that is just starting on a busy host.
     */
    private static final long HANDSHAKE_GRACE_MILLIS = 3000;

    private static final long MAX_SILENCE_MILLIS = 60_000;

    /** A link is suspected when so many hellos are missing that random loss would explain it less often than this. */
    private static final double NEEDLESS_SUSPICION_CHANCE = 0.03;

    /** The same limit for keepalives. It is higher, because a needless suspicion there costs only a probe. */
    private static final double NEEDLESS_PROBE_CHANCE = 0.15;

    private static final int MAX_MISSED_KEEPALIVES = 3;

    /**
     * On a channel where other links lose broadcasts, this link is assumed to deliver at most this share, whatever it
     * has shown so far.
     */
    private static final double MAX_DELIVERY_AMONG_LOSSY = 0.8;

    /**
     * Where daemons forward the data, how long the neighbor's daemon may be silent. This allows for a pause or a
     * restart.
     */
    private static final long DAEMON_SILENCE_MILLIS = 3000;

    /**
     * A neighbor that has lost a link sends a hello within this time, so a link that still carries broadcasts is heard
     * again by then.
     */
    private static final long STILL_HEARD_MILLIS = 3000;

    private final Peer peer;
    private final InterfaceState iface;
    private final LinkQuality quality;
    private final Handshake handshake;
    private final LinkTiming timing;
    private final Outbox outbox;
    private final Prober prober;
    private final ProbeSchedule schedule;
    private final RttSampler rttSampler;
    private final LinkLoad load;
    private final SuspicionReporter reporter;
    private TrafficMonitor traffic = new TrafficMonitor();
    private long helloGapMillis = LinkTuning.DEFAULT.slowestHelloMillis();
    private long helloDueAt = Router.NEVER;
    private long helloOverdueAt;
    private long failedAt = -Router.NEVER;
    private long daemonOverdueAt = Router.NEVER;

    public Liveness(
            RouterId router,
            Peer peer,
            InterfaceState iface,
            LinkQuality quality,
            Handshake handshake,
            LinkTiming timing,
            Outbox outbox) {
        this.peer = peer;
        this.iface = iface;
        this.quality = quality;
        this.handshake = handshake;
        this.timing = timing;
        this.outbox = outbox;
        prober = new Prober(quality, iface.mobility(), timing);
        schedule = new ProbeSchedule(quality, prober);
        rttSampler = new RttSampler(iface, timing.baseRtt(), schedule);
        load = new LinkLoad(iface, quality, () -> traffic);
        reporter = new SuspicionReporter(router, peer, outbox);
    }

    /**
     * A slow handshake may mean a slow link or only a busy daemon. An early probe, which the kernel answers, tells
     * which.
     */
    public void linkCameUp(long now) {
        boolean wasSlow =
                2 * timing.roundTripMillis() > iface.meshInterface().tuning().probeGapMillis();
        boolean seemsLong = timing.baseRtt().needsSamples() && !iface.isRadio();
        schedule.restart(wasSlow || seemsLong ? iface.takeRttProbeTurn(now) : Router.NEVER, now);
    }

    public void linkFailed(long now) {
        failedAt = now;
    }

    /**
     * A link that failed although all its broadcasts arrive may be losing only unicast, so unicast is tested before the
     * link is trusted again.
     */
    public void heardAgain(long now) {
        if (now - failedAt < STILL_HEARD_MILLIS && !quality.losesAny()) {
            schedule.startTest();
        }
    }

    public void linkWentDown() {
        traffic = new TrafficMonitor();
        daemonOverdueAt = Router.NEVER;
        prober.cancel();
        reporter.linkWentDown();
    }

    public void helloHeard(long nextWithinMillis, boolean linkIsUp, long now) {
        helloGapMillis = Math.max(LinkTuning.LEAST_HELLO_MILLIS, nextWithinMillis);
        helloDueAt = now + nextWithinMillis + TRANSIT_MILLIS;
        expectHello(nextWithinMillis, linkIsUp, now);
    }

    public void expectHello(long withinMillis, boolean linkIsUp, long now) {
        long silence =
                Math.min(Math.max(iface.minSilenceMillis(), toleratedHelloLosses() * withinMillis), MAX_SILENCE_MILLIS);
        long grace = (linkIsUp ? HELLO_GRACE_MILLIS : HANDSHAKE_GRACE_MILLIS) + timing.queueingMillis();
        helloOverdueAt = now + Math.max(withinMillis, silence) + grace;
    }

    /** After this much silence, a neighbor on standby is taken to be gone. */
    public long standbySilenceMillis() {
        return toleratedHelloLosses() * helloGapMillis + HANDSHAKE_GRACE_MILLIS;
    }

    private int toleratedHelloLosses() {
        return toleratedLosses(NEEDLESS_SUSPICION_CHANCE);
    }

    /**
     * The shortest run of lost broadcasts that this link's ordinary loss would cause with no more than the given
     * chance.
     */
    private int toleratedLosses(double chance) {
        double delivery = Math.min(quality.deliveryIn(), iface.hearsLoss() ? MAX_DELIVERY_AMONG_LOSSY : 1);
        return (int) Math.max(1, Math.ceil(Math.log(chance) / Math.log1p(-delivery)));
    }

    public void dataSent(long now) {
        boolean firstUse = !traffic.isSending(now);
        traffic.dataSent(
                Math.min(MAX_MISSED_KEEPALIVES, toleratedLosses(NEEDLESS_PROBE_CHANCE)), timing.roundTripMillis(), now);
        reactToTraffic(now);
        boolean isDue =
                iface.isCongested(now) ? schedule.isDueUnderLoad(firstUse, now) : firstUse || schedule.isDueInUse(now);
        // Among moving nodes, routes change often and every new link would be probed. MAC feedback makes that needless.
        if (isDue && !(iface.hasMacFeedback() && iface.mobility().isMoving())) {
            startRoutineProbe(now);
        }
    }

    private void startRoutineProbe(long now) {
        schedule.probeStarted(now);
        rttSampler.planNext(now);
        prober.suspectUnicast(SuspicionReason.PROBE_UNANSWERED, now);
    }

    public void dataReceived(long now) {
        neighborHeard(now);
        traffic.dataReceived(now);
        if (handshake.peerHasMacFeedback()) {
            traffic.ignorePauses();
        }
        if (traffic.owesKeepalive() && !handshake.peerHasMacFeedback()) {
            sendKeepalive(now);
        }
        reactToTraffic(now);
    }

    /** A hub's hello would be copied to every spoke, so only the one that waits is greeted. */
    private void sendKeepalive(long now) {
        if (handshake.needsCopies()) {
            handshake.greet(now);
            traffic.keepaliveSent();
        } else {
            iface.helloTimer().sendBy(now);
        }
    }

    private void reactToTraffic(long now) {
        if (traffic.isBusy(now)) {
            iface.hurryForBusyLink(now);
        }
        load.update(now);
        // A transfer's link is sampled each second, so that both ends see a full queue before it has dropped many
        // hellos.
        if (load.carriesTransfer(now) && !iface.isCongested(now) && schedule.isDueInTransfer(now)) {
            schedule.probeStarted(now);
            prober.sample(now);
        }
    }

    /** For a link that is up, after a reading of its station. */
    public void stationRead(MacStatistics mac, boolean failures, long now) {
        // Under load and among moving nodes, frames fail all the time. There, failures matter only if the station has
        // also fallen silent.
        boolean isAlarming =
                failures && !iface.load().isLoaded(now) && !iface.mobility().isMoving();
        if (mac.wasHeardWithin(Event.DATA_SAMPLE_MILLIS)) {
            kernelOrRadioHeard();
            prober.neighborHeard(now);
            schedule.reschedule();
        } else if (mac.wasHeardWithin(MacStatistics.PROMPT_MILLIS) && !isAlarming) {
            kernelOrRadioHeard();
        } else if (failures) {
            suspect(SuspicionReason.MAC_FAILURES, now);
        }
    }

    /** The link may be fading. Only a link that carries much data is worth the extra hellos that would measure it. */
    public void remeasure(long now) {
        if (traffic.isBusy(now)) {
            iface.measureQuickly(now);
        }
    }

    public void startTest() {
        schedule.startTest();
    }

    /** Starts probes, which take the link down unless one is answered. */
    public void suspect(SuspicionReason reason, long now) {
        reporter.report(reason);
        prober.suspectUnicast(reason, now);
    }

    /** Asks the neighbor's daemon to confirm that it still holds the link, which its kernel cannot do. */
    public void verify(SuspicionReason reason, boolean linkIsUp, long now) {
        if (linkIsUp) {
            reporter.report(reason);
        }
        handshake.ask(now);
    }

    /** For a link that is up, at each poll. A routine probe or greeting becomes a suspicion only when it is repeated. */
    public void reportProgress() {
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

    public void broadcastSent() {
        traffic.keepaliveSent();
    }

    /** A datagram or data has come from the neighbor, which serves as a keepalive. */
    public void neighborHeard(long now) {
        daemonOverdueAt = Router.NEVER;
        traffic.keepaliveHeard();
        prober.neighborHeard(now);
        schedule.reschedule();
    }

    /** On a tunnel a firewall may drop the probes, and then a greeting is the only round trip that can be measured. */
    public void greetingAnswered(long now) {
        prober.cancel();
        if (!iface.meshInterface().kernelProbes()) {
            rttSampler.addSample(timing.lastGreetingMillis(), now);
        }
    }

    public void probeAnswered(long now) {
        prober.receiveAnswer(iface.meshInterface().kernelProbes(), now)
                .ifPresent(millis -> rttSampler.addSample(millis, now));
        kernelOrRadioHeard();
        schedule.reschedule();
    }

    /**
     * The neighbor's kernel or radio has answered. That serves as a keepalive only in modes where the kernel forwards.
     */
    private void kernelOrRadioHeard() {
        if (!iface.daemonsForward()) {
            traffic.keepaliveHeard();
        }
    }

    /** For a link that is up. Returns why it must go down, or null. */
    public @Nullable DownReason poll(long now) {
        if (now >= daemonOverdueAt) {
            return DownReason.NO_REPLY;
        }
        // Among moving nodes, the neighbor on a poor, idle and silent link has almost surely left, so no probes are
        // spent on it.
        if (now >= helloOverdueAt
                && iface.mobility().isMoving()
                && iface.hasSignals()
                && quality.isLossy()
                && !traffic.inUse(now)) {
            reporter.report(SuspicionReason.HELLO_OVERDUE);
            return DownReason.HELLO_TIMEOUT;
        }
        raiseSuspicions(now);
        boolean kernelAnswers = iface.meshInterface().kernelProbes();
        Prober.Step step =
                prober.poll(kernelAnswers, iface.meshInterface().tuning().probeGapMillis(), now);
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
            quality.helloHistory().helloOverdue();
        }
        if (now >= schedule.dueWhileIdleAt()) {
            startRoutineProbe(now);
        }
        if (now >= traffic.suspiciousAt()) {
            // Only an answer to a probe clears this suspicion, because the neighbor is still heard if only our
            // direction has failed.
            suspect(traffic.reasonForSuspicion(), now);
            traffic.suspicionRaised();
            if (iface.daemonsForward() && traffic.isSending(now)) {
                askDaemon(now);
                long patience = toleratedHelloLosses() * (DAEMON_SILENCE_MILLIS + 4 * timing.roundTripMillis());
                daemonOverdueAt = Math.min(daemonOverdueAt, now + patience);
            }
        }
        if (now >= helloOverdueAt) {
            expectHello(LinkTuning.DEFAULT.slowestHelloMillis(), true, now);
            reporter.report(SuspicionReason.HELLO_OVERDUE);
            prober.suspectSilence(SuspicionReason.HELLO_OVERDUE, now);
            // The neighbor's kernel may outlive its daemon, so the daemon is asked too. That waits until after the
            // probes, which saves the greeting if the link is dead.
            handshake.ask(now + 2 * HELLO_GRACE_MILLIS);
        }
    }

    /**
     * When a single late hello counts as lost. That is done only among moving nodes, where the cost must follow
     * quickly.
     */
    private long helloMissedAt() {
        return iface.mobility().isMoving() ? helloDueAt : Router.NEVER;
    }

    /** When {@link #poll} must next be called. Valid only for a link that is up. */
    public long nextWake() {
        long silence = Math.min(Math.min(helloOverdueAt, helloMissedAt()), daemonOverdueAt);
        return Math.min(
                Math.min(silence, prober.nextAt()), Math.min(traffic.suspiciousAt(), schedule.dueWhileIdleAt()));
    }

    public long helloOverdueAt() {
        return helloOverdueAt;
    }

    public boolean awaitsLateAnswer(long now) {
        return prober.awaitsLateAnswer(now);
    }

    public boolean isTesting() {
        return schedule.isTesting();
    }

    public boolean carriesData(long now) {
        return traffic.inUse(now);
    }

    public boolean isBusy(long now) {
        return traffic.isBusy(now);
    }

    public LinkLoad load() {
        return load;
    }

    public boolean isReceivingData(long now) {
        return traffic.isReceiving(now);
    }
}
