package org.starmesh.daemon.netstate;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.base.Throttle;
import org.starmesh.daemon.config.RedistributionRule;
import org.starmesh.daemon.status.Diagnosable;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.FindingList;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.text.LogLevels.Topic;

/** Tells the operator what is announced at a cost, and where a redistribution rule does less than it seems to. */
public final class ExportReport implements Diagnosable {

    private final Exports exports;
    private final Mode mode;
    private final Throttle log;
    private final Set<Prefix> logged = new TreeSet<>();
    private final SortedMap<Prefix, Cost> costs = new TreeMap<>();
    private @Nullable Map<Prefix, Cost> copyOfCosts;

    public ExportReport(Exports exports, Mode mode, PartContext context) {
        this.exports = exports;
        this.mode = mode;
        log = context.warningLog(Topic.ROUTE, 10);
        exports.listen(this::follow);
    }

    private void follow(Exports.Change change) {
        change.withdrawn().forEach(prefix -> setCost(prefix, null));
        change.announced().forEach((prefix, cost) -> setCost(prefix, cost.value() == 0 ? null : cost));
        for (Prefix prefix : change.touched()) {
            if (!exports.isWithheld(prefix)) {
                logged.remove(prefix);
            } else if (logged.add(prefix)) {
                log.log(withheld(prefix).problem());
            }
        }
    }

    private void setCost(Prefix prefix, @Nullable Cost cost) {
        if (!Objects.equals(cost, cost == null ? costs.remove(prefix) : costs.put(prefix, cost))) {
            copyOfCosts = null;
        }
    }

    /** The costs other than 0. Immutable, and copied only after one has changed. */
    public Map<Prefix, Cost> costs() {
        if (copyOfCosts == null) {
            copyOfCosts = Collections.unmodifiableMap(new TreeMap<>(costs));
        }
        return copyOfCosts;
    }

    /** Nothing is lost if the destination is offered for any source too. */
    @Override
    public List<Finding> problems() {
        return FindingList.of(
                logged.stream()
                        .filter(prefix -> !exports.prefixes().contains(prefix.destination()))
                        .toList(),
                this::withheld);
    }

    @Override
    public List<Finding> notes() {
        return FindingList.of(exports.idleRules(), ExportReport::idle);
    }

    private Finding withheld(Prefix prefix) {
        return new Finding(
                Finding.Check.REDISTRIBUTION,
                "the route " + prefix + " is not offered, since mode " + mode.label()
                        + " has no source-specific routes",
                "add a route to " + prefix.destination() + " without 'from', or use mode star");
    }

    private static Finding idle(RedistributionRule rule) {
        String table = rule.table() == KernelRoute.MAIN_TABLE ? "main" : Integer.toUnsignedString(rule.table());
        return new Finding(
                Finding.Check.REDISTRIBUTION,
                "the rule to redistribute " + rule.prefix()
                        + (rule.interfaceName().text().equals("*") ? "" : " on " + rule.interfaceName())
                        + " offers nothing, since no route matches it, or an earlier rule takes them all",
                "compare it with: ip " + (rule.prefix().prefix().address().isIpv4() ? "-4" : "-6")
                        + " route show table " + table);
    }
}
