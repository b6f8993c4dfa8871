package org.starmesh.daemon.sensing;

import java.net.Inet4Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.daemon.base.Clock;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.NeighborEntry;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.DescriptorSet;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.wifi.StationEvent;
import org.starmesh.kernel.wifi.WifiDevice;

/** The sensors of one interface. Each may be missing, and the others work without it. */
final class InterfaceSensor implements AutoCloseable {
    /** Senders that are not yet peers may not fill the kernel's neighbor table faster than this. */
    private static final int EARLY_SEEDS_PER_SECOND = 32;

    /** The kernel's own request gets this long. A packet released sooner may collide with the reply on a radio. */
    private static final long RESOLUTION_MILLIS = 20;

    private static final long HEARD_READING_MILLIS = 1000;

    private final NetDevice link;
    private final Contacts contacts;
    private final RouteNetlink netlink;
    private final StationReader stations;
    private final Clock clock;
    private final Queue<Event> events;
    private final StationSchedule schedule;

    /** The addresses that the kernel is asking for, oldest first, and when to step in. */
    private final Map<Address, Long> sought = new LinkedHashMap<>();

    private @Nullable EthernetProber prober;
    private @Nullable EchoProber echoes;
    private @Nullable DataSampler sampler;
    private @Nullable WifiDevice radio;
    private List<InetAddress> sources = List.of();
    private long seedSecond;
    private int earlySeeds;

    InterfaceSensor(
            NetDevice link, Contacts contacts, RouteNetlink netlink, StationReader stations, PartContext context) {
        this.stations = stations;
        this.link = link;
        this.contacts = contacts;
        this.netlink = netlink;
        clock = context.clock();
        events = context.events();
        schedule = new StationSchedule(clock);
    }

    void speakFrom(List<InetAddress> ownAddresses) {
        if (echoes != null && !sources.equals(ownAddresses)) {
            echoes.close();
        }
        sources = ownAddresses;
    }

    void openTaps(int controlPort, DescriptorSet descriptors) throws KernelException {
        if (link.usesArp()) {
            prober = new EthernetProber(link, controlPort, contacts, events);
            descriptors.add(prober.descriptor());
        } else {
            echoes = new EchoProber(link, descriptors, events);
        }
        sampler = new DataSampler(link, controlPort, clock, this::sampled);
        descriptors.add(sampler.descriptor());
        watchPeers();
    }

    void openRadio(DescriptorSet descriptors) throws KernelException {
        radio = WifiDevice.open(link).orElse(null);
        if (radio != null) {
            descriptors.add(radio.descriptor());
            contacts.up().forEach(contact -> schedule.add(contact.peer));
        }
    }

    NetDevice link() {
        return link;
    }

    Contacts contacts() {
        return contacts;
    }

    boolean canProbe() {
        return prober != null;
    }

    void heard(Peer peer) throws KernelException {
        // A tap gets a frame before the UDP socket does, so after this the sender's MAC address is current.
        readProber();
        Contacts.Contact contact = contacts.findOrAdd(peer);
        MacAddress mac = contact.mac;
        if (prober != null && mac != null && !contact.seeded && (contacts.isUp(contact) || maySeedEarly())) {
            contact.seeded = true;
            netlink.correctNeighbor(link.index(), IpAddresses.of(peer.address().bytes()), mac);
            correctAlias(contact);
        }
        // The signal follows what is heard, and a new link should have its rate before it has a cost.
        if (radio != null && mac != null && contact.seeded && clock.nowMillis() >= contact.stationDueMillis) {
            contact.stationDueMillis = clock.nowMillis() + HEARD_READING_MILLIS;
            stations.ask(peer, link, mac);
        }
    }

    void peerUp(Peer peer) throws KernelException {
        Contacts.Contact contact = contacts.markUp(peer);
        if (radio != null) {
            schedule.add(peer);
        }
        watchPeers();
        seed(contact);
    }

    void peerDown(Peer peer) throws KernelException {
        contacts.markDown(peer);
        schedule.remove(peer);
        watchPeers();
    }

    void probe(Peer peer) throws KernelException {
        for (InetAddress source : sources) {
            if ((source instanceof Inet4Address) != peer.address().isIpv4()) {
                continue;
            }
            if (prober != null) {
                Contacts.Contact contact = contacts.findOrAdd(peer);
                prober.probe(peer, macToProbe(contact), source);
                seed(contact);
            } else if (echoes != null) {
                echoes.probe(peer, source);
            }
        }
    }

    /** A next hop of an earlier run has sent us nothing yet, but the kernel may be forwarding to it. */
    private MacAddress macToProbe(Contacts.Contact contact) throws KernelException {
        return macOf(contact.peer.address()).orElse(MacAddress.BROADCAST);
    }

    Optional<MacAddress> macOf(Address neighbor) throws KernelException {
        Contacts.Contact known = contacts.find(neighbor);
        if (known != null && known.mac != null) {
            return Optional.of(known.mac);
        }
        Contacts.Contact aliased = contacts.findUp(neighbor);
        if (aliased != null && aliased.mac != null) {
            return Optional.of(aliased.mac);
        }
        return netlink.neighbor(link.index(), IpAddresses.of(neighbor.bytes()))
                .filter(NeighborEntry::isValid)
                .flatMap(NeighborEntry::mac);
    }

    void alias(Peer peer, Address alias) throws KernelException {
        Contacts.Contact contact = contacts.find(peer.address());
        if (contact != null && !alias.equals(peer.address())) {
            contact.alias = alias;
            correctAlias(contact);
        }
    }

    private void correctAlias(Contacts.Contact contact) throws KernelException {
        if (contact.alias != null && contact.mac != null && link.usesArp()) {
            netlink.correctNeighbor(link.index(), IpAddresses.of(contact.alias.bytes()), contact.mac);
        }
    }

    void sendToTwin(Peer twin, ByteBuffer payload) throws KernelException {
        Contacts.Contact contact = contacts.find(twin.address());
        if (prober != null && contact != null && contact.mac != null) {
            prober.sendToTwin(contact.mac, IpAddresses.of(twin.address().bytes()), payload);
        }
    }

    void neighborChanged(NeighborEntry neighbor, boolean removed) {
        Contacts.Contact contact = contacts.find(Address.of(neighbor.address().getAddress()));
        // An entry that merely aged out is not put back, or an idle link would keep the kernel busy.
        if (contact != null && !removed && neighbor.hasFailed()) {
            contact.seeded = false;
            if (contacts.isUp(contact)) {
                events.add(new Event.ResolutionFailed(contact.peer));
            }
        }
    }

    /** Does nothing if the descriptor is another interface's. */
    void read(int descriptor) throws KernelException {
        if (sampler != null && descriptor == sampler.descriptor()) {
            sampler.read();
        } else if (prober != null && descriptor == prober.descriptor()) {
            readProber();
        } else if (radio != null && descriptor == radio.descriptor()) {
            radio.readEvents().forEach(this::alarm);
        } else if (echoes != null) {
            echoes.read(descriptor);
        }
    }

    long nextWakeMillis() {
        long resolveAt =
                sought.isEmpty() ? Router.NEVER : sought.values().iterator().next();
        long sampleAt = sampler == null ? Router.NEVER : sampler.nextWakeMillis();
        return Math.min(schedule.nextMillis(), Math.min(resolveAt, sampleAt));
    }

    void runDue() throws KernelException {
        while (!sought.isEmpty() && sought.values().iterator().next() <= clock.nowMillis()) {
            Address address = sought.keySet().iterator().next();
            sought.remove(address);
            resolve(address);
        }
        for (Peer peer : schedule.takeDue()) {
            MacAddress mac = contacts.findOrAdd(peer).mac;
            if (mac != null) {
                stations.ask(peer, link, mac);
            }
        }
        if (sampler != null) {
            sampler.runDue();
        }
    }

    private void sampled(Event event) {
        if (event instanceof Event.DataSent sent) {
            schedule.dataSent(sent.to());
        }
        events.add(event);
    }

    private void alarm(StationEvent event) {
        for (Contacts.Contact contact : List.copyOf(contacts.up())) {
            if (event.mac().equals(contact.mac)) {
                events.add(new Event.StationAlarm(contact.peer));
            }
        }
    }

    private void readProber() throws KernelException {
        if (prober != null && prober.read(this::kernelSeeks)) {
            watchPeers();
        }
    }

    private void kernelSeeks(Address address) {
        if (contacts.findUp(address) != null) {
            sought.putIfAbsent(address, clock.nowMillis() + RESOLUTION_MILLIS);
        }
    }

    /** The kernel asks because a packet waits. On a dead link that packet would never leave, and so never be sampled. */
    private void resolve(Address address) throws KernelException {
        Contacts.Contact contact = contacts.findUp(address);
        if (contact == null) {
            return;
        }
        sampled(new Event.DataSent(contact.peer));
        if (contact.mac != null) {
            netlink.seedNeighbor(link.index(), IpAddresses.of(address.bytes()), contact.mac);
        }
    }

    private void watchPeers() throws KernelException {
        Map<MacAddress, Peer> peers = new HashMap<>();
        for (Contacts.Contact contact : contacts.up()) {
            if (link.usesArp() && contact.mac != null) {
                peers.put(contact.mac, contact.peer);
            } else if (!link.usesArp() && contacts.up().size() == 1) {
                peers.put(DataSampler.ANONYMOUS, contact.peer);
            }
        }
        if (sampler != null) {
            sampler.watch(peers);
        }
    }

    private boolean maySeedEarly() {
        if (clock.nowMillis() / 1000 != seedSecond) {
            seedSecond = clock.nowMillis() / 1000;
            earlySeeds = 0;
        }
        return earlySeeds++ < EARLY_SEEDS_PER_SECOND;
    }

    /** What we remember may be older than what the kernel knows, so this only fills a gap. */
    private void seed(Contacts.Contact contact) throws KernelException {
        MacAddress mac = contact.mac;
        if (mac != null && link.usesArp()) {
            netlink.seedNeighbor(
                    link.index(), IpAddresses.of(contact.peer.address().bytes()), mac);
            if (contact.alias != null) {
                netlink.seedNeighbor(link.index(), IpAddresses.of(contact.alias.bytes()), mac);
            }
        }
    }

    @Override
    public void close() {
        if (prober != null) {
            prober.close();
        }
        if (echoes != null) {
            echoes.close();
        }
        if (sampler != null) {
            sampler.close();
        }
        if (radio != null) {
            radio.close();
        }
    }
}
