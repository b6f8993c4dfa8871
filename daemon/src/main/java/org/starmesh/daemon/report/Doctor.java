package org.starmesh.daemon.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.DownReason;
import org.starmesh.core.DropReason;
import org.starmesh.core.Mismatch;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.daemon.config.FileAccess;
import org.starmesh.daemon.config.NamePattern;
import org.starmesh.daemon.status.DataPathStatus;
import org.starmesh.daemon.status.Directory;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.Finding.Check;
import org.starmesh.daemon.status.InterfaceStatus;
import org.starmesh.daemon.status.KernelStatus;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;

/**
 * Turns what is known of a node into problems and notes, each with a remedy. The caller supplies the state of the
 * kernel and of the router, so this works with or without a running daemon.
 */
public final class Doctor {
    private final Config config;
    private final List<Finding> problems = new ArrayList<>();
    private final List<Finding> notes = new ArrayList<>();

    /** Examines the configuration. The findings are problems that the caller has already found. */
    public Doctor(Config config, List<Finding> findings) {
        this.config = config;
        problems.addAll(findings);
        config.keyFile().flatMap(FileAccess::exposure).ifPresent(problems::add);
        if (config.keyring().size() > 0 && config.keyring().acceptsUnsigned()) {
            problem(
                    Check.ACCEPT_UNSIGNED,
                    "accept_unsigned is on, so the keys keep nobody out",
                    "once every node has the key, turn it off and reload");
        }
        ConfigSource.exposedMetrics(config).ifPresent(notes::add);
        notes.addAll(ConfigSource.loopRisks(config));
    }

    /** One finding for each mistake that kept the configuration from loading. */
    public static List<Finding> mistakes(Failure failure) {
        List<String> mistakes = failure.details().isEmpty() ? List.of(failure.text()) : failure.details();
        return mistakes.stream()
                .map(each -> new Finding(Check.CONFIG, each, "until this is mended, the daemon cannot reload or start"))
                .toList();
    }

    public Diagnosis diagnosis() {
        return new Diagnosis(List.copyOf(problems), List.copyOf(notes));
    }

    /** The daemon sets the sysctls when it starts, so a wrong value is only a note while no daemon runs. */
    public Doctor examine(KernelStatus kernel, boolean daemonRuns) {
        boolean anyUp = kernel.interfaces().stream().anyMatch(InterfaceStatus::isUp);
        kernel.interfaces().forEach(each -> examineInterface(each, anyUp, kernel.interfaces()));
        if (daemonRuns) {
            // Only a note: this daemon could read its keys, so it matters only if the service is to replace it.
            notes.addAll(FileAccess.closedToService(Optional.empty(), config.keyFile()));
        }
        for (var sysctl : kernel.sysctls()) {
            (daemonRuns ? problems : notes)
                    .add(new Finding(
                            Check.SYSCTL,
                            sysctl.name() + " is " + sysctl.actual() + ", not " + sysctl.wanted() + ", so "
                                    + sysctl.consequence(),
                            (daemonRuns ? "run" : "the daemon sets it as it starts; where it may not, run")
                                    + ": sysctl -w " + Names.shellWord(sysctl.name() + "=" + sysctl.wanted())));
        }
        for (String name : kernel.meshForwarding()) {
            problem(
                    Check.MESH_FORWARDING,
                    "802.11s forwarding is on for " + name + ", which makes distant nodes look like neighbors",
                    "run: iw dev " + Names.shellWord(name) + " set mesh_param mesh_fwding 0");
        }
        add(kernel.parts());
        for (var held : kernel.heldBack()) {
            notes.add(new Finding(
                    Check.UPLINK,
                    "the learned route to " + held.prefix() + " is not installed: " + held.reason(),
                    "renumber one of the two networks, or deny the prefix under [filter]; to install it, write"
                            + " allow = [\"0.0.0.0/0\", \"::/0\", \"" + held.prefix()
                            + "\"] there, or add it to your allow list"));
        }
        for (var held : kernel.uncaught()) {
            problem(
                    Check.UPLINK,
                    "nothing is discovered in " + held.prefix() + ": " + held.reason(),
                    "give a narrower --mesh-prefix, or renumber one of the two networks");
        }
        return this;
    }

    public Doctor add(KernelStatus.PartFindings found) {
        problems.addAll(found.problems());
        notes.addAll(found.notes());
        return this;
    }

    private void examineInterface(InterfaceStatus status, boolean anyUp, List<InterfaceStatus> all) {
        String name = status.name();
        String word = Names.shellWord(name);
        switch (status.state()) {
            case UP -> {}
            case MISSING -> {
                boolean literal = new NamePattern(name).isLiteral();
                (literal || !anyUp ? problems : notes)
                        .add(new Finding(
                                Check.INTERFACE,
                                literal ? "the interface " + name + " is missing" : "no interface matches " + name,
                                "create it, or name one that 'ip link' lists"));
            }
            case DOWN ->
                problem(
                        Check.INTERFACE,
                        name + " is down or has no carrier",
                        "run 'ip link set " + word + " up', and check its cable or that the radio has joined its cell");
            case NO_ADDRESS ->
                problem(
                        Check.ADDRESS,
                        name + " has no usable address",
                        "run: ip address add " + addressToAdd(all) + " dev " + word);
            case BRIDGED -> {
                String bridge = status.bridge().orElse("a bridge");
                problem(
                        Check.BRIDGE,
                        name + " is a port of the bridge " + bridge + ", which takes its packets",
                        "route on " + bridge + " instead, or run: ip link set " + word + " nomaster");
            }
            case FAILED ->
                problem(Check.INTERFACE, "the socket on " + name + " cannot be opened", "see the daemon's log");
        }
    }

    /** A node with only IPv6 lacks a link-local address. The hash gives the two ends of a link different ones. */
    private static String addressToAdd(List<InterfaceStatus> interfaces) {
        List<Address> own =
                interfaces.stream().flatMap(each -> each.addresses().stream()).toList();
        if (own.isEmpty() || own.stream().anyMatch(Address::isIpv4)) {
            return "ADDRESS/32";
        }
        int hash = own.get(0).hashCode();
        return "fe80::%x:%x/64".formatted(hash >>> 16, hash & 0xffff);
    }

    public Doctor examine(Snapshot snapshot) {
        boolean anyUp = snapshot.interfacesUp() > 0;
        if (anyUp && snapshot.id().isEmpty()) {
            problem(Check.ADDRESS, "the router has no id", "give a mesh interface an address, or set router_id");
        } else if (anyUp
                && snapshot.neighborsUp() == 0
                && snapshot.neighbors().stream().anyMatch(Doctor::isBlocked)) {
            problem(
                    Check.NO_NEIGHBORS,
                    "there are no neighbors that are not blocked",
                    "lift a block under [[neighbor]], here or there");
        } else if (anyUp && snapshot.neighborsUp() == 0) {
            problem(
                    Check.NO_NEIGHBORS,
                    "there are no neighbors",
                    "check that another node in range runs starmesh on the same channel, with the same port and keys,"
                            + " and that no firewall drops UDP port " + config.port());
        }
        for (NeighborStatus link : snapshot.neighbors()) {
            examineLink(link, snapshot.mode(), snapshot.names());
        }
        examineDataPath(snapshot.dataPath());
        snapshot.mismatches().forEach(mismatch -> examineMismatch(mismatch, snapshot));
        if (snapshot.duplicateId()) {
            problem(
                    Check.DUPLICATE_ID,
                    "duplicate router id: two live routers share one, as happens with a cloned card",
                    "give each node its own address and router id");
        }
        long refused = snapshot.counters().dropped().getOrDefault(DropReason.LIMIT, 0L);
        if (refused > 0) {
            problem(
                    Check.LIMIT,
                    "a table was at its limit, and has refused " + Names.count(refused, "datagram")
                            + " since the start",
                    "the log says which; look in 'starmesh topology' for a router that announces too much, "
                            + "or give this node more memory");
        }
        return this;
    }

    private static boolean isBlocked(NeighborStatus link) {
        return link.state() == NeighborStatus.State.BLOCKED
                || (link.state() == NeighborStatus.State.DOWN
                        && link.lastDown().equals(Optional.of(DownReason.BLOCKED)));
    }

    private void examineLink(NeighborStatus link, Mode mode, Directory names) {
        String neighbor = link.router() + " (" + link.peer() + ")" + names.tag(link.router());
        String oneWay = "the link to " + neighbor + " is one-way: ";
        if (isBlocked(link)) {
            boolean isOurs = link.state() == NeighborStatus.State.BLOCKED;
            notes.add(new Finding(
                    Check.BLOCKED,
                    isOurs ? "this node blocks " + neighbor : neighbor + " blocks this node",
                    "if that is not meant, remove the [[neighbor]] section " + (isOurs ? "here" : "there")));
        } else if (link.state() == NeighborStatus.State.SEND_ONLY) {
            notes.add(new Finding(
                    Check.ONE_WAY,
                    oneWay + "this node is heard there, and routes over it",
                    "unicast on 802.11 needs both directions; on other media nothing is wrong"));
        } else if (link.state() == NeighborStatus.State.ONE_WAY) {
            String check = "run doctor there; check its firewall for UDP port " + config.port()
                    + ", its keys, and this node's antenna and transmit power";
            String found = oneWay + "this node hears it, but is not heard";
            if (mode.usesOneWayLinks()) {
                notes.add(new Finding(
                        Check.ONE_WAY,
                        found + ", so the link can only bring data here",
                        "if that is not meant, " + check));
            } else {
                problem(Check.ONE_WAY, found, check);
            }
        }
    }

    private void examineDataPath(DataPathStatus path) {
        path.fault()
                .ifPresent(fault -> problem(
                        Check.DATA_PATH, fault, "free the name or the port; the daemon tries again every second"));
        if (path.device().isPresent() && path.prefixes().all().isEmpty()) {
            problem(
                    Check.DATA_PATH,
                    "there is no mesh prefix, so no route is ever sought",
                    "give --mesh-prefix, as on the other nodes");
        }
    }

    private void examineMismatch(Mismatch mismatch, Snapshot snapshot) {
        boolean heardSince = snapshot.neighbors().stream()
                .anyMatch(link -> link.peer().equals(mismatch.peer())
                        && link.state() == NeighborStatus.State.UP
                        && link.silentMillis() < mismatch.ageMillis());
        // Hearing the peer again mends only the first three kinds. The router forgets a key mismatch as soon as the
        // keys agree.
        boolean mended = switch (mismatch.kind()) {
            case MALFORMED, VERSION, MODE -> heardSince;
            case UNSIGNED, WRONG_KEY, NO_KEY, UNANSWERED, OWN, DUPLICATE_ID, TWIN_NEIGHBORS, NO_BROADCASTS -> false;
        };
        boolean expected =
                mismatch.kind() == Mismatch.Kind.UNANSWERED && snapshot.mode().usesOneWayLinks();
        (mended || expected ? notes : problems)
                .add(new Finding(
                        Check.MISMATCH,
                        TextFormat.sentence(mismatch),
                        mended ? "it seems to be mended" : mismatch.kind().remedy()));
    }

    private void problem(Check check, String problem, String remedy) {
        problems.add(new Finding(check, problem, remedy));
    }
}
