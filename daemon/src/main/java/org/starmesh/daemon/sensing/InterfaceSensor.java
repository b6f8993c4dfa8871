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
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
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
    /**
     * Limits how fast strangers are entered into the kernel's neighbor table, so that a flood of them cannot fill it.
     */
    private static final int EARLY_SEEDS_PER_SECOND = 32;

    /**
     * How long the kernel's own ARP or neighbor request is given before we supply the answer. A packet that is released
     * sooner may collide with the reply on a radio.
     */
    private static final long RESOLUTION_MILLIS = 20;

    private static final long HEARD_READING_MILLIS = 1000;

    private final NetDevice device;
    private final PeerCache peers;
    private final RouteNetlink netlink;
    private final StationReader stations;
    private final Clock clock;
    private final Queue<Event> events;
    private final StationSchedule schedule;

    /**
     * The addresses that the kernel is trying to resolve, oldest first, each with the time at which we supply the
     * answer.
     */
    private final Map<Address, Long> resolving = new LinkedHashMap<>();

    private @Nullable EthernetProber prober;
    private @Nullable EchoProber echoes;
    private @Nullable DataSampler sampler;
    private @Nullable TunnelSampler hubSampler;
    private @Nullable WifiDevice radio;
    private List<InetAddress> sources = List.of();
    private boolean askedNl80211;
    private long seedSecond;
    private int earlySeeds;

    InterfaceSensor(
            NetDevice device, PeerCache peers, RouteNetlink netlink, StationReader stations, PartContext context) {
        this.stations = stations;
        this.device = device;
        this.peers = peers;
        this.netlink = netlink;
        clock = context.clock();
        events = context.events();
        schedule = new StationSchedule(clock);
    }

    void useSources(List<InetAddress> ownAddresses) {
        if (echoes != null && !sources.equals(ownAddresses)) {
            echoes.close();
        }
        sources = ownAddresses;
    }

    /** Opens the prober and the sampler, each only if it is not open yet. */
    void openTaps(int controlPort, DescriptorSet descriptors) throws KernelException {
        if (device.usesArp() && prober == null) {
            EthernetProber opened = new EthernetProber(device, controlPort, peers, events, clock);
            descriptors.addOrClose(opened.descriptor(), opened::close);
            prober = opened;
        } else if (!device.usesArp() && echoes == null) {
            echoes = new EchoProber(device, descriptors, events);
        }
        if (sampler == null) {
            DataSampler opened = new DataSampler(device, controlPort, clock, this::sampled);
            descriptors.addOrClose(opened.descriptor(), opened::close);
            sampler = opened;
            watchPeers();
        }
    }

    /** Does nothing once nl80211 has said whether the interface is wireless. */
    void openRadio(DescriptorSet descriptors) throws KernelException {
        WifiDevice opened = askedNl80211 ? null : WifiDevice.open(device).orElse(null);
        if (opened != null) {
            descriptors.addOrClose(opened.descriptor(), opened::close);
            radio = opened;
            peers.up().forEach(entry -> schedule.add(entry.peer));
        }
        askedNl80211 = true;
    }

    boolean isComplete() {
        return sampler != null && askedNl80211;
    }

    boolean isWireless() {
        return radio != null;
    }

    NetDevice device() {
        return device;
    }

    PeerCache peers() {
        return peers;
    }

    List<InetAddress> sources() {
        return sources;
    }

    boolean canProbe() {
        return prober != null;
    }

    void heard(Peer peer) throws KernelException {
        // A tap gets a frame before the UDP socket does, so after this the sender's MAC address is current.
        readProber();
        PeerCache.Entry entry = peers.findOrAdd(peer);
        MacAddress mac = entry.mac;
        if (prober != null && mac != null && !entry.seeded && (peers.isUp(entry) || takeEarlySeed())) {
            entry.seeded = true;
            netlink.correctNeighbor(
                    device.index(), IpAddresses.of(peer.address().bytes()), mac);
            correctAlias(entry);
        }
        // Each received frame updates the station's signal, so now is the time to read it. A new link thereby also has
        // its bit rate before its first cost is set.
        if (radio != null && mac != null && entry.seeded && clock.nowMillis() >= entry.stationDueMillis) {
            entry.stationDueMillis = clock.nowMillis() + HEARD_READING_MILLIS;
            stations.ask(peer, device, mac);
        }
    }

    void peerUp(Peer peer) throws KernelException {
        PeerCache.Entry entry = peers.markUp(peer);
        if (radio != null) {
            schedule.add(peer);
        }
        watchPeers();
        seed(entry);
    }

    void peerDown(Peer peer) throws KernelException {
        peers.markDown(peer);
        schedule.remove(peer);
        watchPeers();
    }

    void probe(Peer peer) throws KernelException {
        for (InetAddress source : sources) {
            if ((source instanceof Inet4Address) != peer.address().isIpv4()) {
                continue;
            }
            if (prober != null) {
                PeerCache.Entry entry = peers.findOrAdd(peer);
                prober.probe(peer, macToProbe(entry), source);
                seed(entry);
            } else if (echoes != null) {
                echoes.probe(peer, source);
            }
        }
    }

    /**
     * After a restart we know no MAC address for a next hop, though the kernel still forwards to it. So the kernel is
     * asked, and broadcast is the last resort.
     */
    private MacAddress macToProbe(PeerCache.Entry entry) throws KernelException {
        return macOf(entry.peer.address()).orElse(MacAddress.BROADCAST);
    }

    Optional<MacAddress> macOf(Address neighbor) throws KernelException {
        PeerCache.Entry known = peers.find(neighbor);
        if (known != null && known.mac != null) {
            return Optional.of(known.mac);
        }
        PeerCache.Entry aliased = peers.findUp(neighbor);
        if (aliased != null && aliased.mac != null) {
            return Optional.of(aliased.mac);
        }
        return netlink.neighbor(device.index(), IpAddresses.of(neighbor.bytes()))
                .filter(NeighborEntry::isValid)
                .flatMap(NeighborEntry::mac);
    }

    void alias(Peer peer, Address alias) throws KernelException {
        PeerCache.Entry entry = peers.find(peer.address());
        if (entry != null && !alias.equals(peer.address())) {
            entry.alias = alias;
            correctAlias(entry);
        }
    }

    private void correctAlias(PeerCache.Entry entry) throws KernelException {
        if (entry.alias != null && entry.mac != null && device.usesArp()) {
            netlink.correctNeighbor(device.index(), IpAddresses.of(entry.alias.bytes()), entry.mac);
        }
    }

    void sendToClone(Peer clone, ByteBuffer payload) throws KernelException {
        PeerCache.Entry entry = peers.find(clone.address());
        if (prober != null && entry != null && entry.mac != null) {
            prober.sendToClone(entry.mac, IpAddresses.of(clone.address().bytes()), payload);
        }
    }

    void neighborChanged(NeighborEntry neighbor, boolean removed) {
        PeerCache.Entry entry = peers.find(Address.of(neighbor.address().getAddress()));
        // Only a failed entry is seeded again. Putting back every entry that ages out would keep the kernel busy on an
        // idle link.
        if (entry != null && !removed && neighbor.hasFailed()) {
            entry.seeded = false;
            if (peers.isUp(entry)) {
                events.add(new Event.ResolutionFailed(entry.peer));
            }
        }
    }

    /** Does nothing if the descriptor is another interface's. */
    void read(int descriptor) throws KernelException {
        if (sampler != null && descriptor == sampler.descriptor()) {
            sampler.read();
        } else if (hubSampler != null && descriptor == hubSampler.descriptor()) {
            hubSampler.read();
        } else if (prober != null && descriptor == prober.descriptor()) {
            readProber();
        } else if (radio != null && descriptor == radio.descriptor()) {
            radio.readEvents().forEach(this::alarm);
        } else if (echoes != null) {
            echoes.read(descriptor);
        }
    }

    long nextWakeMillis() {
        long resolveAt = resolving.isEmpty()
                ? Router.NEVER
                : resolving.values().iterator().next();
        long sampleAt = sampler == null ? Router.NEVER : sampler.nextWakeMillis();
        long hubSampleAt = hubSampler == null ? Router.NEVER : hubSampler.nextWakeMillis();
        return Math.min(Math.min(schedule.nextMillis(), resolveAt), Math.min(sampleAt, hubSampleAt));
    }

    void runDue() throws KernelException {
        while (!resolving.isEmpty() && resolving.values().iterator().next() <= clock.nowMillis()) {
            Address address = resolving.keySet().iterator().next();
            resolving.remove(address);
            resolve(address);
        }
        for (Peer peer : schedule.takeDue()) {
            MacAddress mac = peers.findOrAdd(peer).mac;
            if (mac != null) {
                stations.ask(peer, device, mac);
            }
        }
        if (sampler != null) {
            sampler.runDue();
        }
        if (hubSampler != null) {
            hubSampler.runDue();
        }
    }

    /** Opens the sampler for a tunnel that has several peers, the first time that it has. */
    void openHubSampler(int controlPort, DescriptorSet descriptors, Function<Prefix, Optional<Route>> routes)
            throws KernelException {
        if (hubSampler == null && sampler != null && isHub()) {
            TunnelSampler opened = new TunnelSampler(
                    device, controlPort, clock, far -> peers.behind(far, device.name(), routes), this::sampled);
            descriptors.addOrClose(opened.descriptor(), opened::close);
            hubSampler = opened;
            opened.setOn(true);
        }
    }

    private boolean isHub() {
        return !device.usesArp() && peers.up().size() > 1;
    }

    private void sampled(Event event) {
        if (event instanceof Event.DataSent sent) {
            schedule.dataSent(sent.to());
        }
        events.add(event);
    }

    private void alarm(StationEvent event) {
        for (PeerCache.Entry entry : List.copyOf(peers.up())) {
            if (event.mac().equals(entry.mac)) {
                events.add(new Event.StationAlarm(entry.peer));
            }
        }
    }

    private void readProber() throws KernelException {
        if (prober != null && prober.read(this::noteResolution)) {
            watchPeers();
        }
    }

    private void noteResolution(Address address) {
        if (peers.findUp(address) != null) {
            resolving.putIfAbsent(address, clock.nowMillis() + RESOLUTION_MILLIS);
        }
    }

    /**
     * The kernel resolves an address only when a packet waits for it, so that counts as data sent. On a dead link the
     * packet would never leave, and the router would never learn that the link is in use.
     */
    private void resolve(Address address) throws KernelException {
        PeerCache.Entry entry = peers.findUp(address);
        if (entry == null) {
            return;
        }
        sampled(new Event.DataSent(entry.peer));
        if (entry.mac != null) {
            netlink.seedNeighbor(device.index(), IpAddresses.of(address.bytes()), entry.mac);
        }
    }

    private void watchPeers() throws KernelException {
        Map<MacAddress, Peer> byMac = new HashMap<>();
        for (PeerCache.Entry entry : peers.up()) {
            if (device.usesArp() && entry.mac != null) {
                byMac.put(entry.mac, entry.peer);
            } else if (!device.usesArp() && peers.up().size() == 1) {
                byMac.put(DataSampler.ANONYMOUS, entry.peer);
            }
        }
        if (sampler != null) {
            sampler.watch(byMac);
        }
        if (hubSampler != null) {
            hubSampler.setOn(isHub());
        }
    }

    /** Uses up one of this second's {@link #EARLY_SEEDS_PER_SECOND}. Returns false if none is left. */
    private boolean takeEarlySeed() {
        if (clock.nowMillis() / 1000 != seedSecond) {
            seedSecond = clock.nowMillis() / 1000;
            earlySeeds = 0;
        }
        return earlySeeds++ < EARLY_SEEDS_PER_SECOND;
    }

    /** Gives the kernel the MAC address only if it has none, since what the kernel has may be newer than ours. */
    private void seed(PeerCache.Entry entry) throws KernelException {
        MacAddress mac = entry.mac;
        if (mac != null && device.usesArp()) {
            netlink.seedNeighbor(
                    device.index(), IpAddresses.of(entry.peer.address().bytes()), mac);
            if (entry.alias != null) {
                netlink.seedNeighbor(device.index(), IpAddresses.of(entry.alias.bytes()), mac);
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
        if (hubSampler != null) {
            hubSampler.close();
        }
        if (radio != null) {
            radio.close();
        }
    }
}
