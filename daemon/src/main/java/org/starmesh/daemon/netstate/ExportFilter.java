package org.starmesh.daemon.netstate;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.daemon.config.AnnouncerRules;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.PrefixFilter;
import org.starmesh.daemon.status.Diagnosable;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.Finding.Check;
import org.starmesh.daemon.status.FindingList;

/** Keeps out of the {@link Exports} what {@code [export]} denies, and what {@code [[announcers]]} reserves for others. */
public final class ExportFilter implements Diagnosable {
    private final Exports exports;
    private Config config = new Config.Builder().build();
    private NetState view = NetState.EMPTY;
    private List<Candidate> candidates = List.of();

    /** Empty until the router has an id, and while no section makes the id matter. */
    private Optional<RouterId> self = Optional.empty();

    public ExportFilter(Exports exports) {
        this.exports = exports;
    }

    /** Returns whether the filter has changed, so that the exports need a refresh. */
    public boolean use(Config newConfig, NetState newView, List<Candidate> newCandidates, Optional<RouterId> id) {
        PrefixFilter filter = newConfig.exportFilter();
        AnnouncerRules announcers = newConfig.announcers();
        Optional<RouterId> newSelf = announcers.equals(AnnouncerRules.NONE) ? Optional.empty() : id;
        boolean changed = !filter.equals(config.exportFilter())
                || !announcers.equals(config.announcers())
                || !newSelf.equals(self);
        config = newConfig;
        view = newView;
        candidates = newCandidates;
        self = newSelf;
        if (changed) {
            exports.setFilter(filter.and(prefix -> newSelf.isEmpty() || announcers.permits(prefix, newSelf.get())));
        }
        return changed;
    }

    @Override
    public List<Finding> problems() {
        List<Finding> problems = new ArrayList<>(isReachable() ? List.of() : hiddenAddresses());
        self.ifPresent(id -> problems.addAll(FindingList.of(forbidden(id), prefix -> finding(prefix, id))));
        return problems;
    }

    @Override
    public List<Finding> notes() {
        return isReachable() ? hiddenAddresses() : List.of();
    }

    private boolean isReachable() {
        return !view.addressesWithin(exports.prefixes()).isEmpty();
    }

    private Stream<Address> addresses() {
        return candidates.stream().flatMap(each -> each.addresses().stream()).distinct();
    }

    private List<Finding> hiddenAddresses() {
        List<Address> reachable = view.addressesWithin(exports.prefixes());
        return FindingList.of(
                addresses()
                        .filter(each -> !config.exportFilter().test(Prefix.host(each)) && !reachable.contains(each))
                        .toList(),
                each -> new Finding(
                        Check.EXPORT,
                        "[export] hides this node's address " + each + ", so the mesh has no route to it",
                        "narrow the deny rule that matches it or, if there is an allow list, add \"" + each
                                + "\" to that"));
    }

    private List<Prefix> forbidden(RouterId id) {
        Stream<Prefix> redistributed = config.redistribute().stream()
                .flatMap(rule -> exports.matches(rule).stream())
                .map(RouteMatch::prefix);
        return Stream.of(addresses().map(Prefix::host), config.announce().stream(), redistributed)
                .flatMap(Function.identity())
                .filter(prefix -> config.exportFilter().test(prefix)
                        && !config.announcers().permits(prefix, id))
                .distinct()
                .toList();
    }

    private Finding finding(Prefix prefix, RouterId id) {
        return new Finding(
                Check.ANNOUNCER,
                prefix + " is not announced, because the [[announcers]] section for '"
                        + config.announcers().forbidding(prefix, id).orElseThrow() + "' does not name this router, "
                        + id,
                "stop announcing it, or add " + id + " to that section's routers on every node");
    }
}
