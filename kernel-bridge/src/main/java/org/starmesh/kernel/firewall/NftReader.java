package org.starmesh.kernel.firewall;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.netlink.Attributes;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.netlink.NetlinkSocket;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;

/** Lists the tables of nftables over netlink. Its numbers are in network byte order. */
final class NftReader {
    private static final int HEADER_BYTES = 4;

    private static final int SUBSYSTEM = 10 << 8;
    static final int GET_TABLE = 1;
    static final int GET_CHAIN = 4;
    static final int GET_RULE = 7;
    private static final int GET_SET = 10;
    private static final int GET_SET_ELEMENTS = 13;

    /** Every object has its table's name in this attribute. */
    private static final int TABLE = 1;

    private static final int NFTA_TABLE_FLAGS = 2;
    private static final int NFT_TABLE_F_DORMANT = 1;
    private static final int NFTA_CHAIN_NAME = 3;
    private static final int NFTA_CHAIN_HOOK = 4;
    private static final int NFTA_CHAIN_POLICY = 5;
    private static final int NFTA_HOOK_HOOKNUM = 1;
    private static final int NFTA_HOOK_PRIORITY = 2;
    private static final int NFTA_RULE_CHAIN = 2;
    private static final int NFTA_RULE_HANDLE = 3;
    private static final int NFTA_RULE_EXPRESSIONS = 4;
    private static final int NFTA_SET_NAME = 2;
    private static final int NFTA_SET_ELEM_LIST_ELEMENTS = 3;
    private static final int EOPNOTSUPP = 95;

    /** A longer set is a block list, which would take long to read. Whether it holds a key is left open. */
    private static final int MAX_SET_ELEMENTS = 4096;

    private final Map<FirewallTable, Ruleset> rulesets = new LinkedHashMap<>();
    private final Map<List<Object>, NftSet> sets = new HashMap<>();

    static List<Ruleset> read() throws KernelException {
        NftReader reader = new NftReader();
        try {
            for (NetlinkMessage table : dump(GET_TABLE)) {
                reader.addTable(table);
            }
        } catch (KernelException failure) {
            if (List.of(Errno.EPROTONOSUPPORT, Errno.EINVAL, EOPNOTSUPP).contains(failure.errno())) {
                return List.of();
            }
            throw failure;
        }
        if (!reader.rulesets.isEmpty()) {
            reader.readContents();
        }
        return reader.rulesets();
    }

    private void readContents() throws KernelException {
        for (NetlinkMessage chain : dump(GET_CHAIN)) {
            addChain(chain);
        }
        for (NetlinkMessage set : dump(GET_SET)) {
            Attributes attributes = new Attributes(set.body(), HEADER_BYTES);
            FirewallTable table = tableOf(set, attributes);
            String name = attributes.string(NFTA_SET_NAME).orElseThrow(Attributes::missing);
            Optional<List<Attributes>> elements =
                    rulesets.containsKey(table) ? elementsOf(table, name) : Optional.empty();
            if (elements.isPresent()) {
                sets.put(List.of(table, name), new NftSet(attributes, elements.get()));
            }
        }
        for (NetlinkMessage rule : dump(GET_RULE)) {
            addRule(rule);
        }
    }

    List<Ruleset> rulesets() {
        return List.copyOf(rulesets.values());
    }

    void addTable(NetlinkMessage message) throws KernelException {
        Attributes attributes = new Attributes(message.body(), HEADER_BYTES);
        FirewallTable table = tableOf(message, attributes);
        boolean matters = table.family() == FirewallTable.INET
                || table.family() == FirewallTable.ARP
                || IpAddresses.isIp(table.family());
        if (matters && (number(attributes, NFTA_TABLE_FLAGS) & NFT_TABLE_F_DORMANT) == 0) {
            rulesets.put(table, new Ruleset(table));
        }
    }

    void addChain(NetlinkMessage message) throws KernelException {
        Attributes attributes = new Attributes(message.body(), HEADER_BYTES);
        Ruleset ruleset = rulesets.get(tableOf(message, attributes));
        Attributes hook = attributes.nested(NFTA_CHAIN_HOOK);
        int hookNumber = number(hook, NFTA_HOOK_HOOKNUM);
        List<Hook> hooks =
                message.unsignedByte(0) == FirewallTable.ARP ? List.of(Hook.INPUT, Hook.OUTPUT) : Hook.BY_NUMBER;
        if (ruleset != null && hook.has(NFTA_HOOK_HOOKNUM) && hookNumber >= 0 && hookNumber < hooks.size()) {
            ruleset.baseChains()
                    .add(new Ruleset.BaseChain(
                            attributes.string(NFTA_CHAIN_NAME).orElseThrow(Attributes::missing),
                            hooks.get(hookNumber),
                            number(hook, NFTA_HOOK_PRIORITY),
                            attributes.has(NFTA_CHAIN_POLICY)
                                    && number(attributes, NFTA_CHAIN_POLICY) == NftSteps.NF_DROP));
        }
    }

    void addRule(NetlinkMessage message) throws KernelException {
        Attributes attributes = new Attributes(message.body(), HEADER_BYTES);
        FirewallTable table = tableOf(message, attributes);
        Ruleset ruleset = rulesets.get(table);
        if (ruleset != null) {
            List<Ruleset.Step> steps = new ArrayList<>();
            for (Attributes expression : attributes.list(NFTA_RULE_EXPRESSIONS)) {
                steps.add(NftSteps.decode(expression, name -> Optional.ofNullable(sets.get(List.of(table, name)))));
            }
            long handle = ByteBuffer.wrap(Arrays.copyOf(bytes(attributes, NFTA_RULE_HANDLE), 8))
                    .getLong();
            ruleset.rulesOf(attributes.string(NFTA_RULE_CHAIN).orElseThrow(Attributes::missing))
                    .add(new Ruleset.Rule(handle, steps));
        }
    }

    /** Empty if the set is too long, or is gone. A socket of its own lets the rest of the dump be abandoned. */
    private static Optional<List<Attributes>> elementsOf(FirewallTable table, String set) throws KernelException {
        NetlinkRequest request = request(GET_SET_ELEMENTS, table.family())
                .attribute(TABLE, (table.name() + "\0").getBytes(StandardCharsets.UTF_8))
                .attribute(NFTA_SET_NAME, (set + "\0").getBytes(StandardCharsets.UTF_8));
        List<Attributes> elements = new ArrayList<>();
        try (NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.NETFILTER)) {
            NetlinkSocket.Reply<Object> reply = socket.ask(request, message -> {
                elements.addAll(new Attributes(message.body(), HEADER_BYTES).list(NFTA_SET_ELEM_LIST_ELEMENTS));
                if (elements.size() > MAX_SET_ELEMENTS) {
                    throw new KernelException("read the set " + set, Errno.EMSGSIZE);
                }
                return Optional.empty();
            });
            return reply.ack().isOk() && !reply.interrupted() ? Optional.of(elements) : Optional.empty();
        } catch (KernelException failure) {
            if (failure.errno() == Errno.EMSGSIZE) {
                return Optional.empty();
            }
            throw failure;
        }
    }

    /** The objects of one type, in all families. */
    static List<NetlinkMessage> dump(int type) throws KernelException {
        try (NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.NETFILTER)) {
            return socket.dump("read the firewall's rules", request(type, 0), Optional::of);
        }
    }

    private static NetlinkRequest request(int type, int family) {
        return new NetlinkRequest(SUBSYSTEM | type, NetlinkRequest.DUMP)
                .int8(family)
                .int8(0)
                .int16(0);
    }

    private static FirewallTable tableOf(NetlinkMessage message, Attributes attributes) throws KernelException {
        return new FirewallTable(
                message.unsignedByte(0), attributes.string(TABLE).orElseThrow(Attributes::missing), false);
    }

    /** 0 if the attribute is absent. */
    static int number(Attributes attributes, int type) throws KernelException {
        return attributes
                .value(type, 4)
                .map(value -> value.duplicate().order(ByteOrder.BIG_ENDIAN).getInt(0))
                .orElse(0);
    }

    /** None if the attribute is absent. */
    static byte[] bytes(Attributes attributes, int type) throws KernelException {
        return attributes
                .value(type, 0)
                .map(value -> XtSteps.bytes(value, 0, value.limit()))
                .orElseGet(() -> new byte[0]);
    }
}
