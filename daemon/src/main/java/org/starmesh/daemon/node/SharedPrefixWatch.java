package org.starmesh.daemon.node;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.daemon.base.Clock;
import org.starmesh.daemon.base.Part;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.base.Throttle;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.DaemonSettings;
import org.starmesh.daemon.config.PrefixRule;
import org.starmesh.daemon.config.RuleIndex;
import org.starmesh.daemon.status.Diagnosable;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.Finding.Check;
import org.starmesh.daemon.status.FindingList;
import org.starmesh.daemon.status.Naming;
import org.starmesh.daemon.status.SharedPrefix;
import org.starmesh.text.LogLevels.Topic;
import org.starmesh.text.Names;

/** Tells the operator when another router announces one of this node's prefixes, unless that is meant. */
final class SharedPrefixWatch implements Part, Diagnosable {
    /** A client that roams is at two nodes until the one that it left has noticed. */
    static final long ROAMING_MILLIS = 10_000;

    private static final int MAX_IN_SNAPSHOT = 20;
    private static final int MAX_ROUTERS_NAMED = 5;

    private final Naming names;
    private final Clock clock;
    private final Throttle log;
    private final Predicate<Prefix> isRedistributed;

    /** Includes anycast prefixes, because a reload may take them off that list. */
    private final Map<Prefix, List<RouterId>> rivals = new HashMap<>();

    /** When each host route will have been shared for too long, earliest first. */
    private final Map<Prefix, Long> roamingUntilMillis = new LinkedHashMap<>();

    private final NavigableMap<Prefix, List<RouterId>> reported = new TreeMap<>();
    private Predicate<Prefix> isExclusive;

    SharedPrefixWatch(Config config, Predicate<Prefix> isRedistributed, Naming names, PartContext context) {
        this.names = names;
        this.isRedistributed = isRedistributed;
        clock = context.clock();
        log = context.warningLog(Topic.ROUTE, 10);
        isExclusive = exclusiveIn(config);
    }

    /** Matches the prefixes that no other router should announce too. */
    static Predicate<Prefix> exclusiveIn(Config config) {
        RuleIndex<PrefixRule> anycast = new RuleIndex<>(config.get(DaemonSettings.ANYCAST), Function.identity());
        return prefix -> !PrefixRule.actsAsDefault(prefix)
                && anycast.mostSpecific(prefix).isEmpty();
    }

    void reconfigure(Config config) {
        isExclusive = exclusiveIn(config);
        rivals.forEach(this::judge);
    }

    void shared(Prefix prefix, List<RouterId> others) {
        rivals.compute(prefix, (_prefix, _before) -> others.isEmpty() ? null : others);
        judge(prefix, others);
    }

    private void judge(Prefix prefix, List<RouterId> others) {
        if (others.isEmpty() || !isExclusive.test(prefix)) {
            roamingUntilMillis.remove(prefix);
            reported.remove(prefix);
        } else if (!reported.containsKey(prefix) && mayBeRoaming(prefix)) {
            roamingUntilMillis.putIfAbsent(prefix, clock.nowMillis() + ROAMING_MILLIS);
        } else {
            roamingUntilMillis.remove(prefix);
            report(prefix, others);
        }
    }

    private boolean mayBeRoaming(Prefix prefix) {
        return prefix.length() == prefix.address().bitLength() && isRedistributed.test(prefix);
    }

    private void report(Prefix prefix, List<RouterId> others) {
        List<RouterId> before = reported.put(prefix, others);
        if (before == null || !before.containsAll(others)) {
            log.log(finding(prefix, others).toString());
        }
    }

    @Override
    public void runDue() {
        while (nextWakeMillis() <= clock.nowMillis()) {
            Prefix prefix = roamingUntilMillis.keySet().iterator().next();
            roamingUntilMillis.remove(prefix);
            report(prefix, Objects.requireNonNull(rivals.get(prefix)));
        }
    }

    @Override
    public long nextWakeMillis() {
        return roamingUntilMillis.isEmpty()
                ? Router.NEVER
                : roamingUntilMillis.values().iterator().next();
    }

    /** Only the first few, since each becomes a series in Prometheus. */
    List<SharedPrefix> status() {
        return reported.entrySet().stream()
                .flatMap(each -> each.getValue().stream().map(router -> new SharedPrefix(each.getKey(), router)))
                .limit(MAX_IN_SNAPSHOT)
                .toList();
    }

    @Override
    public List<Finding> problems() {
        return FindingList.of(reported.entrySet(), each -> finding(each.getKey(), each.getValue()));
    }

    private Finding finding(Prefix prefix, List<RouterId> others) {
        int named = Math.min(others.size(), MAX_ROUTERS_NAMED);
        return new Finding(
                Check.SHARED_PREFIX,
                "this node's prefix " + prefix + " is also announced by "
                        + Names.join(
                                ", ",
                                others.stream()
                                        .limit(named)
                                        .map(names.directory()::describe)
                                        .toList()) + (named < others.size() ? " and others" : "")
                        + ", so its traffic may go there",
                "withdraw it at one of them or, if that is meant, add \"" + prefix + "\" to anycast");
    }
}
