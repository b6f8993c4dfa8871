package org.starmesh.kernel.firewall;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.sys.KernelException;

/** The rules of nftables and of iptables at one moment. */
public final class Firewall {
    private record Entry(Ruleset ruleset, Ruleset.BaseChain chain) {}

    /**
     * What is certain to happen to a packet. Both are empty if it passes unchanged, or if its fate is unknown.
     *
     * @param droppers one for each base chain that would drop it, in the order in which it meets them
     */
    public record Fate(List<Culprit> droppers, Optional<Culprit> sourceTranslatedBy) {
        public Optional<Culprit> droppedBy() {
            return droppers.stream().findFirst();
        }
    }

    private final List<Entry> entries;

    Firewall(List<Ruleset> rulesets) {
        entries = rulesets.stream()
                .flatMap(ruleset -> ruleset.baseChains().stream().map(chain -> new Entry(ruleset, chain)))
                .sorted(Comparator.comparing((Entry entry) -> entry.chain.hook())
                        .thenComparingInt(entry -> entry.chain.priority()))
                .toList();
    }

    /** Needs CAP_NET_ADMIN, and may take long. A back end that the kernel lacks has no rules. */
    public static Firewall read() throws KernelException {
        List<Ruleset> rulesets = new ArrayList<>(NftReader.read());
        rulesets.addAll(LegacyReader.read(IpAddresses.AF_INET));
        rulesets.addAll(LegacyReader.read(IpAddresses.AF_INET6));
        return new Firewall(rulesets);
    }

    public boolean isEmpty() {
        return entries.isEmpty();
    }

    /** A packet must pass every base chain: to be accepted by one does not save it from another. */
    public Fate judge(TrialPacket packet) {
        return judge(packet, false);
    }

    /** What drops the packet if no forwarding rule applies that cannot be judged, such as one with an ipset. */
    public Optional<Culprit> likelyDropper(TrialPacket packet) {
        return judge(packet, true).droppedBy();
    }

    private Fate judge(TrialPacket packet, boolean skipsDoubtful) {
        Trial trial = new Trial(packet);
        List<Culprit> droppers = new ArrayList<>();
        for (Entry entry : entries) {
            int family = entry.ruleset.table().family();
            Hook hook = entry.chain.hook();
            if ((family == packet.family() || (family == FirewallTable.INET && !packet.isArp()))
                    && packet.hooks().contains(hook)) {
                ChainWalk walk =
                        new ChainWalk(entry.ruleset, entry.chain, trial, skipsDoubtful && hook == Hook.FORWARD);
                walk.dropper().ifPresent(droppers::add);
                if (walk.mayChangePacket()) {
                    return new Fate(droppers, walk.translator());
                }
            }
        }
        return new Fate(droppers, Optional.empty());
    }
}
