package org.starmesh.core;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** What a router is started with. Immutable. {@link Event.Reconfigure} says what can change later. */
public final class Settings {
    public static final double DEFAULT_DRIFT = 2;

    /** Larger epochs are refused, so that the sequence numbers which start from an epoch have room to grow. */
    public static final long EPOCH_LIMIT = 1L << 48;

    private final RouterId id;
    private double drift = DEFAULT_DRIFT;
    private long epoch;
    private Capacity capacity = Capacity.FULL;
    private Keyring keyring = Keyring.NONE;
    private Predicate<Prefix> filter = _prefix -> true;
    private BiPredicate<Prefix, RouterId> announcerFilter = (_prefix, _announcer) -> true;
    private Predicate<Prefix> refiltered = _prefix -> true;
    private Predicate<Prefix> exclusive = _prefix -> false;
    private boolean routesBySource;
    private Set<Peer> inheritedNextHops = Set.of();

    private List<Prefix> meshPrefixes = List.of();
    private Map<Constant, Long> constants = Map.of();
    private boolean wantsDiagnostics;
    private Set<RouterId> blockedNeighbors = Set.of();
    private Map<RouterId, Double> costFactors = Map.of();
    private Nameplate nameplate = Nameplate.BLANK;
    private boolean answersSurveys = true;

    private Settings(RouterId id) {
        this.id = id;
    }

    public static Settings of(RouterId id) {
        return new Settings(id);
    }

    /**
     * The factor by which a path's cost may drift before the router reports the change. A factor of 1 gives STAR's
     * optimum routing approach (ORA), and infinity its pure least-overhead routing approach (LORA).
     */
    public Settings withDrift(double factor) {
        if (!(factor >= 1)) {
            throw new IllegalArgumentException("the drift factor must be 1 or more, not " + factor);
        }
        return changed(copy -> copy.drift = factor);
    }

    /** The value of the last {@link Action.SaveEpoch} in the previous run. */
    public Settings withEpoch(long saved) {
        if (saved < 0 || saved > EPOCH_LIMIT) {
            throw new IllegalArgumentException("the epoch must be from 0 to " + EPOCH_LIMIT + ", not " + saved);
        }
        return changed(copy -> copy.epoch = saved);
    }

    /** Read only when the router starts. By default it takes all that the protocol allows. */
    public Settings withCapacity(Capacity most) {
        return changed(copy -> copy.capacity = most);
    }

    public Settings withKeyring(Keyring keys) {
        return changed(copy -> copy.keyring = keys);
    }

    /**
     * Only learned prefixes that the filter accepts become routes. The filter must keep giving the same answers; to
     * change them, send new settings in an {@link Event.Reconfigure}.
     */
    public Settings withFilter(Predicate<Prefix> accepted) {
        return changed(copy -> copy.filter = accepted);
    }

    /**
     * Which router may announce which prefix. A prefix is routed only towards an announcer that passes, and must pass
     * {@link #withFilter} too. This filter must likewise keep giving the same answers.
     */
    public Settings withAnnouncerFilter(BiPredicate<Prefix, RouterId> accepted) {
        return changed(copy -> copy.announcerFilter = accepted);
    }

    /**
     * Promises that, for all other prefixes, both filters answer as they did in the router's previous settings. An {@link
     * Event.Reconfigure} then need not route those again. By default any answer may have changed.
     */
    public Settings withFiltersChangedOnlyFor(Predicate<Prefix> affected) {
        return changed(copy -> copy.refiltered = affected);
    }

    /**
     * Whether the host can install a route to a {@linkplain Prefix#source source-specific} prefix. By default it is
     * given none, and other routers go round it.
     */
    public Settings withSourceSpecificRoutes(boolean supported) {
        return changed(copy -> copy.routesBySource = supported);
    }

    /**
     * The next hops of the routes that an earlier run left in the kernel. If there are any, the router restarts
     * gracefully: it changes no route and reports nothing until it has heard from those neighbors, or has given up on
     * them.
     */
    public Settings withInheritedNextHops(Set<Peer> nextHops) {
        return changed(copy -> copy.inheritedNextHops = Set.copyOf(nextHops));
    }

    /**
     * The ranges in which an on-demand mode searches for routes. To answer a search, an announced prefix must be at
     * least as long as the longest mesh prefix that holds the address. So a gateway's default route does not answer for
     * the mesh's own nodes.
     */
    public Settings withMeshPrefixes(Collection<Prefix> prefixes) {
        return changed(copy -> copy.meshPrefixes = List.copyOf(prefixes));
    }

    /**
     * Whether the router emits the actions that only explain it: {@link Action.LinkSuspected}, {@link
     * Action.SuspicionCleared}, {@link Action.PrefixFiltered}, {@link Action.PrefixShared}, {@link Action.Examine},
     * {@link Action.LookUp} and {@link Action.SendRouted}. By default it does not, since a host may fail on an action
     * that it does not know. They change no route.
     */
    public Settings withDiagnostics(boolean wanted) {
        return changed(copy -> copy.wantsDiagnostics = wanted);
    }

    /**
     * Which of its own prefixes no other router should announce. A mode that routes on demand floods claims to these, to
     * find the routers that do. By default there are none.
     */
    public Settings withExclusivePrefixes(Predicate<Prefix> prefixes) {
        return changed(copy -> copy.exclusive = prefixes);
    }

    public boolean isExclusive(Prefix prefix) {
        return exclusive.test(prefix);
    }

    /** No link is kept with these routers, in either direction. They can still be reached through others. */
    public Settings withBlockedNeighbors(Set<RouterId> blocked) {
        return changed(copy -> copy.blockedNeighbors = Set.copyOf(blocked));
    }

    /**
     * Multiplies the cost of every link with each of these routers, a fixed cost too, at both ends of the link. If both
     * ends give a factor, the higher one counts.
     */
    public Settings withCostFactors(Map<RouterId, Double> factors) {
        for (double factor : factors.values()) {
            if (!(factor >= 1 && factor <= LinkTuning.MOST_COST_FACTOR)) {
                throw new IllegalArgumentException(
                        "the cost factor must be from 1 to " + LinkTuning.MOST_COST_FACTOR + ", not " + factor);
            }
        }
        return changed(copy -> copy.costFactors = Map.copyOf(factors));
    }

    /** By default the router has no name and no position. */
    public Settings withNameplate(Nameplate own) {
        return changed(copy -> copy.nameplate = own);
    }

    public Nameplate nameplate() {
        return nameplate;
    }

    /**
     * Whether the router tells others its name, position, links and health when they ask, as it does by default. One
     * that declines still passes on the questions and answers of others.
     */
    public Settings withSurveysAnswered(boolean answers) {
        return changed(copy -> copy.answersSurveys = answers);
    }

    public boolean answersSurveys() {
        return answersSurveys;
    }

    public Set<RouterId> blockedNeighbors() {
        return blockedNeighbors;
    }

    /** 1 unless {@link #withCostFactors} names the router. */
    public double costFactorOf(RouterId neighbor) {
        return costFactors.getOrDefault(neighbor, 1.0);
    }

    public Settings with(Constant constant, long value) {
        if (value < constant.least() || value > constant.most()) {
            throw new IllegalArgumentException(constant.section() + "." + constant.key() + " must be from "
                    + constant.least() + " to " + constant.most() + ", not " + value);
        }
        Map<Constant, Long> values = new HashMap<>(constants);
        values.put(constant, value);
        return changed(copy -> copy.constants = values);
    }

    public List<Prefix> meshPrefixes() {
        return meshPrefixes;
    }

    public long get(Constant constant) {
        return constants.getOrDefault(constant, constant.defaultValue());
    }

    public RouterId id() {
        return id;
    }

    public double drift() {
        return drift;
    }

    public long epoch() {
        return epoch;
    }

    public Capacity capacity() {
        return capacity;
    }

    public Keyring keyring() {
        return keyring;
    }

    public Predicate<Prefix> filter() {
        return filter;
    }

    /** Whether a route to the prefix may lead to this announcer, by all the filters together. */
    public boolean accepts(Prefix prefix, RouterId announcer) {
        return (routesBySource || !prefix.isSourceSpecific())
                && filter.test(prefix)
                && announcerFilter.test(prefix, announcer);
    }

    /** Whether {@link #accepts} may answer differently for the prefix than in the previous settings. */
    public boolean mayJudgeDifferently(Prefix prefix, Settings previous) {
        return refiltered.test(prefix) || routesBySource != previous.routesBySource;
    }

    public Set<Peer> inheritedNextHops() {
        return inheritedNextHops;
    }

    public boolean wantsDiagnostics() {
        return wantsDiagnostics;
    }

    private Settings changed(Consumer<Settings> change) {
        Settings copy = new Settings(id);
        copy.drift = drift;
        copy.epoch = epoch;
        copy.capacity = capacity;
        copy.keyring = keyring;
        copy.filter = filter;
        copy.announcerFilter = announcerFilter;
        copy.refiltered = refiltered;
        copy.exclusive = exclusive;
        copy.routesBySource = routesBySource;
        copy.inheritedNextHops = inheritedNextHops;
        copy.meshPrefixes = meshPrefixes;
        copy.constants = constants;
        copy.wantsDiagnostics = wantsDiagnostics;
        copy.blockedNeighbors = blockedNeighbors;
        copy.costFactors = costFactors;
        copy.nameplate = nameplate;
        copy.answersSurveys = answersSurveys;
        change.accept(copy);
        return copy;
    }
}
