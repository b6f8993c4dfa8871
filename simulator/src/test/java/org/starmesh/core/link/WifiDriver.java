package org.starmesh.core.link;

import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import org.starmesh.core.StationCounters;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.DirectedLink;
import org.starmesh.sim.network.SimulatedInterface;

/** How Linux's Wi-Fi drivers distort a station's true counters. docs/protocols/cost.md says how each is met. */
enum WifiDriver {
    /** mac80211 with a driver that reports each frame's fate, such as ath9k without aggregation. */
    HONEST,
    /** mt7915 and mt7996 count every retry as a failure too, and acknowledgements do not show as activity. */
    MT7915,
    /** rtw88 and rtlwifi take every frame for acknowledged, so our own sending looks like the station's activity. */
    RTW88,
    /** Like {@link #RTW88}, but only reception counts as activity. */
    RTL8XXXU,
    /** ath11k, and ath10k without peer statistics, count failures and no retries. */
    ATH11K,
    /** ath9k counts the retries of an aggregate once. */
    ATH9K_AGGREGATING,
    /** brcmfmac in IBSS gives the whole interface's frames, and its last rate and signal, for any station. */
    BRCMFMAC;

    private static final int FRAMES_PER_AGGREGATE = 16;
    private static final OptionalLong ZERO = OptionalLong.of(0);
    private static final OptionalLong LONG_AGO = OptionalLong.of(1000);

    void install(TestNetwork network) {
        network.giveMacFeedback(link -> read(network, link));
    }

    private StationCounters read(TestNetwork network, DirectedLink link) {
        StationCounters truth = network.trueCounters(link);
        long retries = truth.txRetries().orElseThrow();
        long failed = truth.txFailed().orElseThrow();
        return switch (this) {
            case HONEST -> truth;
            case MT7915 -> distorted(truth, retries, retries + failed, LONG_AGO);
            case RTW88 -> distorted(truth, 0, 0, ZERO);
            case RTL8XXXU -> distorted(truth, 0, 0, LONG_AGO);
            case ATH11K -> distorted(truth, 0, failed, truth.inactiveMillis());
            case ATH9K_AGGREGATING -> distorted(truth, retries / FRAMES_PER_AGGREGATE, failed, truth.inactiveMillis());
            case BRCMFMAC -> ofInterface(network, link.from);
        };
    }

    private static StationCounters distorted(StationCounters truth, long retries, long failed, OptionalLong inactive) {
        return new StationCounters(
                truth.txPackets(),
                OptionalLong.of(retries),
                OptionalLong.of(failed),
                inactive,
                truth.signalDbm(),
                truth.txBitsPerSecond());
    }

    /** The counters of the whole interface. This driver's count of sent frames leaves out those that failed. */
    private static StationCounters ofInterface(TestNetwork network, SimulatedInterface sender) {
        Set<DirectedLink> links = network.linksFrom(sender);
        List<StationCounters> all = links.stream().map(network::trueCounters).toList();
        StationCounters last = network.trueCounters(
                network.lastDataLink(sender).orElse(links.iterator().next()));
        long sent =
                all.stream().mapToLong(each -> each.txPackets().orElseThrow()).sum();
        long failed =
                all.stream().mapToLong(each -> each.txFailed().orElseThrow()).sum();
        return new StationCounters(
                OptionalLong.of(sent - failed),
                OptionalLong.empty(),
                OptionalLong.of(failed),
                OptionalLong.empty(),
                last.signalDbm(),
                last.txBitsPerSecond());
    }
}
