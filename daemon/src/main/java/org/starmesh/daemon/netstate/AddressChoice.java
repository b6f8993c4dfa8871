package org.starmesh.daemon.netstate;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.LinkType;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.Config;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.InterfaceAddress;

/**
 * Chooses the IPv4 address that each interface speaks from, and ranks the addresses that can give the router id.
 *
 * <p>Neighbors know a node by these, so a change resets links. An address in use is therefore replaced only when it
 * goes, or when one of a better {@link Standing} appears. A reload makes no address appear, and a start makes all appear.
 */
public final class AddressChoice {
    /** Beyond this many, the interfaces that are gone are forgotten. */
    private static final int MAX_REMEMBERED = 256;

    /** The best first. */
    public enum Standing {
        CONFIGURED,
        ANSWERABLE,
        UNANSWERABLE
    }

    /**
     * An address that can give the router id.
     *
     * @param isNew it appeared with the last update, and has not been seen yet
     */
    public record IdSource(Address address, int interfaceIndex, Standing standing, boolean isNew) {}

    private record Assignment(int interfaceIndex, Address address) {}

    private final Consumer<Map<String, Address>> store;
    private final Map<String, Address> remembered;
    private boolean followsOlderRelease;
    private Set<Assignment> assignments = Set.of();
    private Set<Address> appeared = Set.of();
    private Map<String, List<Address>> addresses = Map.of();
    private Map<String, Address> sources = Map.of();
    private List<IdSource> idSources = List.of();

    /**
     * @param earlier the sources of an earlier run, by interface. Empty if that was a release which did not store them,
     *     and took the kernel's first address.
     * @param store told of the sources after each update
     */
    public AddressChoice(Optional<Map<String, Address>> earlier, Consumer<Map<String, Address>> store) {
        remembered = new HashMap<>(earlier.orElse(Map.of()));
        followsOlderRelease = earlier.isEmpty();
        this.store = store;
    }

    /** @param devices the mesh interfaces, in the order in which they lend addresses */
    void update(Config config, NetState view, List<NetDevice> devices) {
        noteNewAddresses(view);
        AddressRanking ranking = new AddressRanking(config, view, offered(config, view, devices));
        List<Address> announcedElsewhere =
                view.addressesWithin(config.announced().keySet());
        if (followsOlderRelease) {
            followsOlderRelease = false;
            recallKernelOrder(view, devices, announcedElsewhere);
        }
        addresses = new HashMap<>();
        sources = new HashMap<>();
        List<Address> lent = new ArrayList<>();
        for (NetDevice device : devices) {
            List<Address> own = new ArrayList<>(AddressRanking.byPreference(view.addressesOf(device)));
            choose(device.name(), own, ranking);
            own.sort(Comparator.comparing((Address each) -> !each.isIpv4())
                    .thenComparing(each -> !each.equals(sources.get(device.name()))));
            addresses.put(device.name(), List.copyOf(own));
            lent.addAll(own);
        }
        idSources = rankForId(devices, ranking);
        lent.addAll(announcedElsewhere.stream().sorted().toList());
        lent.addAll(ranking.configured());
        for (NetDevice device : devices) {
            if (isTunnel(device, config) && addressesOf(device).stream().noneMatch(Address::isIpv4)) {
                choose(device.name(), lent, ranking);
            }
        }
        remember();
    }

    private void noteNewAddresses(NetState view) {
        Set<Assignment> before = assignments;
        assignments = view.addresses().stream()
                .map(each -> new Assignment(each.interfaceIndex(), Addresses.of(each.address())))
                .collect(Collectors.toSet());
        appeared = assignments.stream()
                .filter(each -> !before.contains(each))
                .map(Assignment::address)
                .collect(Collectors.toSet());
    }

    /** The exports follow from this choice, so they are foreseen here, as far as they can hold an address of ours. */
    private static Predicate<Prefix> offered(Config config, NetState view, List<NetDevice> devices) {
        Set<Prefix> own = new HashSet<>();
        for (NetDevice device : devices) {
            for (InterfaceAddress each : view.addressesOf(device)) {
                own.add(Prefix.host(Addresses.of(each.address())));
                Prefix subnet = Addresses.subnetOf(each);
                if (config.redistribute().stream()
                        .anyMatch(rule -> rule.prefix().matches(subnet)
                                && rule.interfaceName().matches(device.name()))) {
                    own.add(subnet);
                }
            }
        }
        return prefix -> own.contains(prefix) || config.announced().containsKey(prefix);
    }

    private void recallKernelOrder(NetState view, List<NetDevice> devices, List<Address> announcedElsewhere) {
        List<Address> lent = new ArrayList<>();
        for (NetDevice device : devices) {
            view.addressesOf(device).stream()
                    .filter(Addresses::isAnnounceable)
                    .map(each -> Addresses.of(each.address()))
                    .filter(Address::isIpv4)
                    .findFirst()
                    .ifPresent(first -> {
                        remembered.put(device.name(), first);
                        lent.add(first);
                    });
        }
        lent.addAll(announcedElsewhere);
        lent.stream()
                .filter(Address::isIpv4)
                .findFirst()
                .ifPresent(first -> devices.forEach(device -> remembered.putIfAbsent(device.name(), first)));
    }

    private static boolean isTunnel(NetDevice device, Config config) {
        return (!device.usesArp() && !device.isLoopback())
                || config.ruleFor(device.name()).type().equals(Optional.of(LinkType.TUNNEL));
    }

    private void choose(String interfaceName, List<Address> byPreference, AddressRanking ranking) {
        List<Address> ownSetting = ranking.configuredFor(interfaceName).stream()
                .filter(Address::isIpv4)
                .toList();
        List<Address> configured = ownSetting.isEmpty() ? ranking.configured() : ownSetting;
        Comparator<Address> byStanding = Comparator.comparing(each -> standing(each, configured, ranking));
        List<Address> options = Stream.concat(byPreference.stream().filter(Address::isIpv4), ownSetting.stream())
                .sorted(byStanding)
                .toList();
        Optional.ofNullable(remembered.get(interfaceName))
                .filter(options::contains)
                .filter(used -> options.stream()
                        .noneMatch(each -> appeared.contains(each) && byStanding.compare(each, used) < 0))
                .or(() -> options.stream().findFirst())
                .ifPresent(source -> sources.put(interfaceName, source));
    }

    private static Standing standing(Address address, List<Address> configured, AddressRanking ranking) {
        if (configured.contains(address)) {
            return Standing.CONFIGURED;
        }
        return ranking.isAnswerable(address) ? Standing.ANSWERABLE : Standing.UNANSWERABLE;
    }

    /** A hash of an IPv6 address is hard to recognize, so even a configured one yields to an answerable IPv4 address. */
    private List<IdSource> rankForId(List<NetDevice> devices, AddressRanking ranking) {
        List<IdSource> ranked = new ArrayList<>();
        BiConsumer<Address, Standing> addConfigured = (address, standing) ->
                ranked.add(idSource(address, ranking.find(address).orElseThrow().interfaceIndex(), standing));
        ranking.configured()
                .forEach(each -> addConfigured.accept(each, each.isIpv4() ? Standing.CONFIGURED : Standing.ANSWERABLE));
        for (NetDevice device : devices) {
            ranking.configuredFor(device.name()).forEach(each -> addConfigured.accept(each, Standing.ANSWERABLE));
            addressesOf(device)
                    .forEach(each -> ranked.add(idSource(each, device.index(), standing(each, List.of(), ranking))));
        }
        ranked.sort(Comparator.comparing(IdSource::standing)
                .thenComparing(each -> !each.address().isIpv4()));
        return ranked;
    }

    private IdSource idSource(Address address, int interfaceIndex, Standing standing) {
        return new IdSource(address, interfaceIndex, standing, appeared.contains(address));
    }

    private void remember() {
        if (remembered.size() > MAX_REMEMBERED) {
            remembered.keySet().retainAll(sources.keySet());
        }
        remembered.putAll(sources);
        store.accept(Map.copyOf(remembered));
    }

    /** Those that are announced: the source first, and IPv6 last. */
    List<Address> addressesOf(NetDevice device) {
        return addresses.getOrDefault(device.name(), List.of());
    }

    Optional<Address> ipv4Source(NetDevice device) {
        return Optional.ofNullable(sources.get(device.name()));
    }

    /** The best first. */
    public List<IdSource> idSources() {
        return idSources;
    }

    /** Call it once the router id has been judged, so that an address is new only once. */
    public void markSeen() {
        appeared = Set.of();
        idSources = idSources.stream()
                .map(each -> idSource(each.address(), each.interfaceIndex(), each.standing()))
                .toList();
    }
}
