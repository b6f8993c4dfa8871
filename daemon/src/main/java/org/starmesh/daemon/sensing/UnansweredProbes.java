package org.starmesh.daemon.sensing;

import java.util.List;
import java.util.stream.Stream;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.FindingList;

/** Finds neighbors whose link keeps failing and coming back, and whose kernel answers no probe even while it is up. */
final class UnansweredProbes {
    private static final int MIN_FAILURES = 3;

    private UnansweredProbes() {}

    static List<Finding> among(Stream<PeerCache> links, long nowMillis) {
        List<PeerCache.Entry> silent = links.flatMap(peers -> peers.all().stream())
                .filter(entry -> entry.unansweredFailures >= MIN_FAILURES
                        && entry.history.current(nowMillis).isPresent())
                .toList();
        return FindingList.of(
                silent,
                entry -> new Finding(
                        Finding.Check.ONE_WAY,
                        "the link to " + entry.peer + " has failed " + entry.unansweredFailures
                                + " times, and no probe has been answered in between",
                        "if the link itself is sound, "
                                + (entry.peer.address().isIpv4()
                                        ? "set arp_ignore and arp_filter to 0 there, and let ARP through"
                                        : "let IPv6 neighbor discovery through")
                                + " its firewall and any switch or access point"));
    }
}
