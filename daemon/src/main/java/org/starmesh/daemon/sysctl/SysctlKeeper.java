package org.starmesh.daemon.sysctl;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Router;
import org.starmesh.daemon.base.Clock;
import org.starmesh.daemon.base.Part;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.base.Throttle;
import org.starmesh.daemon.netstate.Candidate;
import org.starmesh.daemon.netstate.Exports;
import org.starmesh.daemon.netstate.NetState;
import org.starmesh.daemon.status.InterfaceStatus;
import org.starmesh.daemon.status.KernelStatus;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.KernelEvent;
import org.starmesh.kernel.sys.Sysctl;
import org.starmesh.text.LogLevels.Topic;

/**
 * Decides when the sysctls are checked, so that they stay right while interfaces come and go and other programs write
 * them.
 */
public final class SysctlKeeper implements Part {
    /**
     * The kernel reports changes of forwarding and rp_filter only. The other settings are checked this often, but only
     * in turns that happen anyway, so an idle node does not wake for them.
     */
    private static final long POLL_INTERVAL_MILLIS = 10_000;

    /** Lets the other program finish its writes. It is short, since a relay without forwarding drops every packet. */
    private static final long SETTLE_MILLIS = 2;

    /** The pause after a repair doubles each time, so that a program that keeps undoing it cannot make us spin. */
    private static final long MIN_PAUSE_MILLIS = 50;

    private static final long MAX_PAUSE_MILLIS = 1000;
    private static final long PAUSE_RESET_MILLIS = 60_000;

    private final RelaySysctls sysctls;
    private final boolean multipath;
    private final Clock clock;
    private final Throttle log;
    private SysctlNeeds needs = SysctlNeeds.NONE;
    private @Nullable Map<Integer, NetDevice> devices;
    private boolean ipv6;
    private Optional<String> tun = Optional.empty();
    private long dueMillis = Router.NEVER;
    private long checkedMillis;
    private long pauseMillis = MIN_PAUSE_MILLIS;
    private long pausedUntilMillis;

    public SysctlKeeper(RelaySysctls sysctls, boolean multipath, PartContext context) {
        this.multipath = multipath;
        this.sysctls = sysctls;
        clock = context.clock();
        log = context.warningLog(Topic.KERNEL, 3);
        ipv6 = sysctls.forwardsIpv6();
    }

    /**
     * Takes effect with the next update. Forwarding must be on before there is any route, because a relayed packet has
     * to reach the TUN device to start a discovery.
     */
    public void useTunDevice(String device, boolean catchesIpv6) {
        tun = Optional.of(device);
        ipv6 |= catchesIpv6;
    }

    /**
     * Writes what is needed at once. Settings that are no longer needed stay, so that a flapping interface toggles
     * nothing.
     */
    public void update(NetState view, List<Candidate> candidates, Exports exports) {
        Map<String, String> names = new HashMap<>();
        for (NetDevice before : (devices == null ? view.devices() : devices).values()) {
            NetDevice now = view.devices().get(before.index());
            if (now != null) {
                names.put(before.name(), now.name());
            }
        }
        devices = view.devices();
        sysctls.followInterfaces(names);
        ipv6 |= exports.hasIpv6();
        needs = needsOf(candidates, exports, ipv6).with(tun, multipath);
        checkedMillis = clock.nowMillis();
        sysctls.meet(needs);
    }

    public static SysctlNeeds needsOf(List<Candidate> candidates, Exports exports, boolean ipv6) {
        Set<String> usable = new LinkedHashSet<>();
        Set<String> answeringArp = new LinkedHashSet<>();
        boolean borrowed = false;
        for (Candidate candidate : candidates) {
            if (candidate.state() == InterfaceStatus.State.UP) {
                usable.add(candidate.name());
                if (candidate.ipv4().isPresent()
                        && candidate.device().orElseThrow().usesArp()) {
                    answeringArp.add(candidate.name());
                    borrowed |= !candidate.addresses().contains(candidate.ipv4().get());
                }
            }
        }
        SysctlNeeds.ArpUse arp = new SysctlNeeds.ArpUse(answeringArp, borrowed);
        return new SysctlNeeds(usable, arp, exports.exits(), exports.uplinks(), ipv6, Optional.empty(), false);
    }

    /** Restores the settings of interfaces that a reload has taken out of the mesh. */
    public void releaseUnneeded(List<Candidate> candidates) {
        Set<String> present = new HashSet<>();
        candidates.forEach(candidate -> candidate.device().ifPresent(device -> present.add(device.name())));
        sysctls.keepOnly(new SysctlNeeds(present, needs.exits(), needs.uplinks(), ipv6).with(tun, multipath));
    }

    /** Call it before an IPv6 route is installed. */
    public void enableIpv6Forwarding() {
        if (!ipv6) {
            ipv6 = true;
            needs = new SysctlNeeds(
                    needs.meshInterfaces(), needs.arp(), needs.exits(), needs.uplinks(), true, tun, multipath);
            sysctls.meet(needs);
        }
    }

    @Override
    public void notice(KernelEvent event) {
        if (event instanceof KernelEvent.SysctlChanged) {
            dueMillis = Math.min(dueMillis, Math.max(clock.nowMillis() + SETTLE_MILLIS, pausedUntilMillis));
        }
    }

    @Override
    public void runDue() {
        long nowMillis = clock.nowMillis();

        if (nowMillis < dueMillis && nowMillis < checkedMillis + POLL_INTERVAL_MILLIS) {
            return;
        }
        dueMillis = Router.NEVER;
        checkedMillis = nowMillis;
        List<Sysctl> repaired = sysctls.meet(needs);
        if (!repaired.isEmpty()) {
            boolean again = nowMillis < pausedUntilMillis + PAUSE_RESET_MILLIS;
            pauseMillis = again ? Math.min(2 * pauseMillis, MAX_PAUSE_MILLIS) : MIN_PAUSE_MILLIS;
            pausedUntilMillis = nowMillis + pauseMillis;
            String others = repaired.size() == 1 ? "" : " and " + (repaired.size() - 1) + " more";
            log.log("put back " + repaired.get(0) + others + ", which another program had changed");
        }
    }

    @Override
    public long nextWakeMillis() {
        return dueMillis;
    }

    public List<KernelStatus.WrongSysctl> unmet() {
        return needs.unmet();
    }
}
