package org.starmesh.daemon.node;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.Topology;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.base.Throttle;
import org.starmesh.daemon.config.AnnouncerRules;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.PrefixFilter;
import org.starmesh.daemon.netstate.UplinkGuard;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.Finding.Check;
import org.starmesh.daemon.status.FindingList;
import org.starmesh.daemon.status.KernelStatus;
import org.starmesh.daemon.status.Naming;
import org.starmesh.text.LogLevels.Topic;

/**
 * Decides which learned prefixes become routes: those that pass the operator's filter and the uplink guard, from a
 * router that may announce them. What the filter refuses needs no explanation; the other two are logged and diagnosed.
 */
final class ImportFilter {
    /** Bounds the memory of past warnings. Further prefixes are refused without one. */
    private static final int MAX_NAMED = 1000;

    private record Announcement(Prefix prefix, RouterId router) {}

    private final Naming names;
    private final Throttle log;
    private final Set<Prefix> namedAsGuarded = new HashSet<>();
    private final Set<Announcement> namedAsForbidden = new LinkedHashSet<>();
    private PrefixFilter filter = PrefixFilter.NONE;
    private AnnouncerRules announcers = AnnouncerRules.NONE;
    private UplinkGuard guard = UplinkGuard.NONE;

    /** The prefixes whose fate the last update may have changed. */
    private Predicate<Prefix> affected = _prefix -> true;

    ImportFilter(Naming names, PartContext context) {
        this.names = names;
        log = context.warningLog(Topic.ROUTE, 10);
    }

    /** Returns whether the router needs new settings, to which {@link #applyTo} has been applied. */
    boolean update(Config config, UplinkGuard newGuard) {
        boolean hasSameRules = filter.equals(config.filter()) && announcers.equals(config.announcers());
        affected = hasSameRules ? guard.differencesFrom(newGuard) : _prefix -> true;
        if (hasSameRules && guard.equals(newGuard)) {
            return false;
        }
        filter = config.filter();
        announcers = config.announcers();
        guard = newGuard;
        namedAsGuarded.removeIf(prefix -> objection(prefix).isEmpty());
        namedAsForbidden.removeIf(each -> announcers.permits(each.prefix(), each.router()));
        return true;
    }

    /** The settings keep today's rules, whatever later updates bring. */
    Settings applyTo(Settings settings) {
        PrefixFilter fixedFilter = filter;
        UplinkGuard fixedGuard = guard;
        AnnouncerRules fixedAnnouncers = announcers;
        return settings.withFiltersChangedOnlyFor(affected)
                .withFilter(filter.and(
                        prefix -> objection(prefix, fixedFilter, fixedGuard).isEmpty()))
                .withAnnouncerFilter((prefix, router) -> {
                    // The router reports no refusal while another announcer serves the prefix, so it is noticed here.
                    warnIfForbidden(prefix, router);
                    return fixedAnnouncers.permits(prefix, router);
                });
    }

    /** Why the guard alone refuses the prefix, if it does. */
    private Optional<String> objection(Prefix prefix) {
        return filter.test(prefix) ? objection(prefix, filter, guard) : Optional.empty();
    }

    private static Optional<String> objection(Prefix prefix, PrefixFilter filter, UplinkGuard guard) {
        return guard.objection(prefix).filter(why -> !filter.allowsOutright(prefix));
    }

    /** Warns once of a prefix that the guard refuses. */
    void warnIfGuarded(Prefix refused) {
        if (namedAsGuarded.size() < MAX_NAMED && !namedAsGuarded.contains(refused)) {
            objection(refused).ifPresent(why -> {
                namedAsGuarded.add(refused);
                log.log("not installing a route to " + refused + ": " + why);
            });
        }
    }

    /** Warns once of an announcement that {@code [[announcers]]} forbids. */
    void warnIfForbidden(Prefix prefix, RouterId router) {
        if (namedAsForbidden.size() < MAX_NAMED && !announcers.permits(prefix, router)) {
            Announcement announcement = new Announcement(prefix, router);
            if (namedAsForbidden.add(announcement)) {
                log.log(finding(announcement).problem());
            }
        }
    }

    /** The prefixes that others announce now, and that only the guard refuses. */
    List<KernelStatus.HeldBack> heldBack(Router router) {
        List<KernelStatus.HeldBack> held = new ArrayList<>();
        for (Prefix prefix : router.refused().keySet()) {
            objection(prefix).ifPresent(why -> held.add(new KernelStatus.HeldBack(prefix, why)));
        }
        return held;
    }

    /** The forbidden announcements that other routers make now. */
    List<Finding> forbidden(Router router, RouterId self) {
        if (announcers.equals(AnnouncerRules.NONE)) {
            return List.of();
        }
        Set<Announcement> current = new LinkedHashSet<>();
        for (Topology.Node node : router.topology().nodes()) {
            for (Prefix prefix : node.prefixes()) {
                if (!node.id().equals(self) && filter.test(prefix) && !announcers.permits(prefix, node.id())) {
                    current.add(new Announcement(prefix, node.id()));
                }
            }
        }
        return FindingList.of(current, this::finding);
    }

    private Finding finding(Announcement each) {
        return new Finding(
                Check.ANNOUNCER,
                "ignoring " + each.prefix() + " from router "
                        + names.directory().describe(each.router())
                        + ", which the [[announcers]] section for '"
                        + announcers.forbidding(each.prefix(), each.router()).orElseThrow() + "' does not name",
                "have that router withdraw it, or add " + each.router() + " to that section's routers");
    }
}
