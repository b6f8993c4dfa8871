package org.starmesh.daemon.uplink;

import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.base.Clock;
import org.starmesh.daemon.base.Part;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.base.Throttle;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.RedistributionRule;
import org.starmesh.daemon.netstate.Exports;
import org.starmesh.daemon.netstate.NetState;
import org.starmesh.daemon.netstate.RouteMatch;
import org.starmesh.daemon.status.Diagnosable;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.UplinkStatus;
import org.starmesh.daemon.status.UplinkStatus.State;
import org.starmesh.kernel.sys.DescriptorSet;
import org.starmesh.text.LogLevels.Topic;

/** Keeps a check for each uplink of the rules that have one, and withholds the routes of those that are not alive. */
public final class UplinkChecks implements Part, Diagnosable, AutoCloseable {
    /** A provider may name a new source prefix in each session. */
    private static final int MAX_WITHOUT_ROUTE = 64;

    private final Exports exports;
    private final Supplier<NetState> view;
    private final Predicate<Prefix> meshHasRoute;
    private final DescriptorSet inputs;
    private final UplinkMemory memory;
    private final Clock clock;
    private final Throttle notes;
    private final Throttle warnings;
    private final Map<Uplink, UplinkCheck> checks = new LinkedHashMap<>();
    private Config config;
    private long rulesSinceMillis;
    private boolean routesChanged = true;

    /** The paths that were offered before a restart or a reload. Their new checks start alive. */
    private Predicate<Exports.Path> wasOffered;

    /** It must run after the part that refreshes the exports. */
    public UplinkChecks(
            Config config,
            Exports exports,
            Supplier<NetState> view,
            Predicate<Prefix> meshHasRoute,
            DescriptorSet inputs,
            UplinkMemory memory,
            boolean continuesEarlierRun,
            PartContext context) {
        this.config = config;
        this.exports = exports;
        this.view = view;
        this.meshHasRoute = meshHasRoute;
        this.inputs = inputs;
        this.memory = memory;
        clock = context.clock();
        notes = context.infoLog(Topic.ROUTE, 30);
        warnings = context.warningLog(Topic.ROUTE, 30);
        wasOffered = _path -> continuesEarlierRun;
        exports.useVerdicts(this::isDead);
        exports.listen(_change -> routesChanged = true);
    }

    /** Call this before the exports learn of the change. */
    public void reconfigure(Config changed) {
        if (!changed.redistribute().equals(config.redistribute())) {
            wasOffered = wasOffered.or(offeredNow(changed));
            rulesSinceMillis = clock.nowMillis();
        }
        config = changed;
    }

    /** Which paths of the changed rules take over what is offered at present. */
    private Predicate<Exports.Path> offeredNow(Config changed) {
        Set<String> interfaces = exports.uplinks();
        Set<RedistributionRule> offering = checkedRulesMatching(changed, exports.prefixes());
        Set<RedistributionRule> replacingAnnounce =
                checkedRulesMatching(changed, config.announced().keySet());
        return path -> replacingAnnounce.contains(path.rule())
                || (offering.contains(path.rule()) && interfaces.contains(path.interfaceName()));
    }

    private static Set<RedistributionRule> checkedRulesMatching(Config config, Set<Prefix> prefixes) {
        return config.redistribute().stream()
                .filter(rule -> !rule.check().isEmpty() && prefixes.stream().anyMatch(rule.prefix()::matches))
                .collect(Collectors.toSet());
    }

    private boolean isDead(Exports.Path path) {
        if (path.rule().check().isEmpty()) {
            return false;
        }
        Uplink uplink = Uplink.of(path);
        UplinkCheck check = checks.get(uplink);
        return check == null
                ? !wasOffered.test(path) || memory.failingUplinks().contains(uplink.name())
                : check.state() != State.ALIVE;
    }

    @Override
    public boolean read(int descriptor) {
        for (UplinkCheck check : checks.values()) {
            if (check.owns(descriptor)) {
                advance(check, () -> check.read(isOnlyGateway(check), clock.nowMillis()));
                if (check.state() == State.DAMPED && config.mode().isOnDemand()) {
                    check.seekOtherGateway();
                }
                return true;
            }
        }
        return false;
    }

    @Override
    public void runDue() {
        if (routesChanged) {
            routesChanged = false;
            followRoutes();
            wasOffered = _path -> false;
        }
        for (UplinkCheck check : checks.values()) {
            if (clock.nowMillis() >= check.nextProbeMillis()) {
                advance(check, () -> check.probe(view.get().addresses(), clock.nowMillis()));
            }
        }
    }

    @Override
    public long nextWakeMillis() {
        long wakeMillis = Router.NEVER;
        for (UplinkCheck check : checks.values()) {
            wakeMillis = Math.min(wakeMillis, check.nextProbeMillis());
        }
        return wakeMillis;
    }

    private void followRoutes() {
        Map<Uplink, RouteMatch> current = new HashMap<>();
        for (Exports.Path path : exports.paths()) {
            if (!path.rule().check().isEmpty()) {
                current.computeIfAbsent(Uplink.of(path), _uplink -> routeOf(path));
            }
        }
        current.forEach((uplink, match) -> {
            if (!checks.containsKey(uplink)) {
                UplinkHealth health = inheritFailures(uplink, current.keySet())
                        .orElseGet(() -> new UplinkHealth(!isDead(match.path()), clock.nowMillis()));
                checks.put(uplink, new UplinkCheck(uplink, match, health, inputs));
            }
        });
        new LinkedHashMap<>(checks).forEach((uplink, check) -> {
            boolean isRemembered = config.redistribute().contains(check.match().rule())
                    && checks.size() - current.size() <= MAX_WITHOUT_ROUTE;
            if (!current.containsKey(uplink) && !isRemembered) {
                check.close();
                checks.remove(uplink);
            }
        });
        checks.forEach((uplink, check) ->
                advance(check, () -> check.follow(Optional.ofNullable(current.get(uplink)), clock.nowMillis())));
        saveFailing();
    }

    /** A mobile network names a new gateway in each session, which must not end the damping. */
    private Optional<UplinkHealth> inheritFailures(Uplink uplink, Set<Uplink> present) {
        for (Uplink earlier : checks.keySet()) {
            UplinkCheck check = Objects.requireNonNull(checks.get(earlier));
            if (!present.contains(earlier) && earlier.isOnLineOf(uplink) && check.state() != State.ALIVE) {
                check.close();
                checks.remove(earlier);
                return Optional.of(check.health());
            }
        }
        return Optional.empty();
    }

    /** Prefers the prefix that the check knows, since a rule may match very many. */
    private @Nullable RouteMatch routeOf(Exports.Path path) {
        UplinkCheck check = checks.get(Uplink.of(path));
        List<RouteMatch> known =
                check == null ? List.of() : exports.matches(check.match().prefix());
        return firstOn(path, known)
                .or(() -> firstOn(path, exports.matches(path.rule())))
                .orElse(null);
    }

    private static Optional<RouteMatch> firstOn(Exports.Path path, List<RouteMatch> matches) {
        return matches.stream().filter(match -> match.path().equals(path)).findFirst();
    }

    /** Runs one step of a check, and acts on a change of its state. */
    private void advance(UplinkCheck check, Runnable step) {
        State before = check.state();
        step.run();
        if (check.state() != before) {
            (check.state() == State.DEAD ? warnings : notes).log(UplinkFindings.sentence(statusOf(check)));
            List<Address> targets = check.match().rule().check();
            config.redistribute().stream()
                    .filter(rule -> rule.check().equals(targets))
                    .forEach(exports::reconsider);
            saveFailing();
        }
    }

    private void saveFailing() {
        Set<String> names = new TreeSet<>();
        checks.forEach((uplink, check) -> {
            boolean failedBefore =
                    check.state() == State.CHECKING && memory.failingUplinks().contains(uplink.name());
            if (failedBefore || check.state() == State.DEAD || check.state() == State.DAMPED) {
                names.add(uplink.name());
            }
        });
        memory.saveFailingUplinks(names);
    }

    private boolean isOnlyGateway(UplinkCheck check) {
        return Addresses.enclosing(check.match().prefix()).stream()
                .noneMatch(prefix ->
                        meshHasRoute.test(prefix) || exports.costOf(prefix).isPresent());
    }

    private UplinkStatus statusOf(UplinkCheck check) {
        return check.status(isOnlyGateway(check), clock.nowMillis());
    }

    /** An uplink without a route is listed only until its rule matches another, which may be its successor. */
    public List<UplinkStatus> status() {
        Stream<UplinkStatus> known = checks.values().stream()
                .filter(check ->
                        check.hasRoute() || !matchesAnyRoute(check.match().rule()))
                .map(this::statusOf);
        Stream<UplinkStatus> missing = config.redistribute().stream()
                .filter(rule -> !rule.check().isEmpty() && !matchesAnyRoute(rule))
                .filter(rule -> checks.values().stream()
                        .noneMatch(check -> check.match().rule().equals(rule)))
                .map(rule -> UplinkFindings.withoutRoute(rule, clock.nowMillis() - rulesSinceMillis));
        return Stream.concat(known, missing)
                .sorted(Comparator.comparing(UplinkStatus::name))
                .toList();
    }

    private boolean matchesAnyRoute(RedistributionRule rule) {
        return exports.paths().stream().anyMatch(path -> path.rule().equals(rule));
    }

    @Override
    public List<Finding> problems() {
        return status().stream()
                .flatMap(each -> UplinkFindings.problem(each).stream())
                .toList();
    }

    @Override
    public void close() {
        checks.values().forEach(UplinkCheck::close);
    }
}
