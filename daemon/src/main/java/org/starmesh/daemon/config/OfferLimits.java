package org.starmesh.daemon.config;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.starmesh.core.Cost;
import org.starmesh.core.modes.Mode;
import org.starmesh.text.Failure;

/** Checks the costs and sources of what is announced and redistributed against what the mode can carry. */
public final class OfferLimits {
    /** Each different cost takes room of its own in the router's reports. */
    static final int MAX_COSTS = 64;

    private OfferLimits() {}

    /** Throws at the first entry or rule that breaks a limit. */
    public static void require(Config config) throws Failure {
        Map<Record, Failure> breaches =
                breaches(config.mode(), config.get(DaemonSettings.ANNOUNCE), config.redistribute());
        if (!breaches.isEmpty()) {
            throw breaches.values().iterator().next();
        }
    }

    /** The keys are the entries and rules at fault, in their order. */
    static Map<Record, Failure> breaches(Mode mode, List<AnnouncedPrefix> announced, List<RedistributionRule> rules) {
        Map<Record, Failure> breaches = new LinkedHashMap<>();
        Set<Cost> costs = new HashSet<>();
        for (AnnouncedPrefix entry : announced) {
            breach(mode, entry.prefix().toString(), entry.prefix().isSourceSpecific(), entry.cost(), costs)
                    .ifPresent(failure -> breaches.put(entry, failure));
        }
        for (RedistributionRule rule : rules) {
            breach(mode, rule.prefix().toString(), rule.prefix().source() != null, rule.cost(), costs)
                    .ifPresent(failure -> breaches.put(rule, failure));
        }
        return breaches;
    }

    private static Optional<Failure> breach(Mode mode, String subject, boolean hasSource, Cost cost, Set<Cost> costs) {
        if (mode.isOnDemand() && hasSource) {
            return Optional.of(new Failure(
                    "mode " + mode.label() + " cannot offer " + subject
                            + ", since it searches for routes by destination alone",
                    "leave out 'from', or use mode star"));
        }
        if (mode.isOnDemand() && cost.value() > 0) {
            return Optional.of(new Failure(
                    "mode " + mode.label() + " cannot give " + subject
                            + " a cost, since its searches do not compare all announcers",
                    "leave out the cost, or use mode star"));
        }
        if (costs.add(cost) && costs.size() == MAX_COSTS + 1) {
            return Optional.of(new Failure(
                    "the cost of " + subject + " is one more than the " + MAX_COSTS
                            + " different costs that a router can announce",
                    "give several prefixes the same cost"));
        }
        return Optional.empty();
    }
}
