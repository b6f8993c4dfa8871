package org.starmesh.kernel.firewall;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The chains of one table, by name. */
record Ruleset(FirewallTable table, List<BaseChain> baseChains, Map<String, List<Rule>> chains) {
    Ruleset(FirewallTable table) {
        this(table, new ArrayList<>(), new HashMap<>());
    }

    /** A chain that a hook calls. */
    record BaseChain(String name, Hook hook, int priority, boolean dropsByPolicy) {}

    /** The number is a handle in nftables, and a position in legacy iptables. Both begin at 1. */
    record Rule(long number, List<Step> steps) {}

    /** One condition or action of a rule. The rule ends at the first that does not hold, or that gives a verdict. */
    interface Step {
        Step PASS = trial -> Truth.YES;
        Step UNKNOWN = trial -> {
            trial.forgetRegisters();
            return Truth.MAYBE;
        };

        Truth apply(Trial trial);
    }

    /** The chain is that of a jump or a goto. */
    record Verdict(Kind kind, String chain) implements Step {
        enum Kind {
            ACCEPT,
            DROP,
            CONTINUE,
            RETURN,
            JUMP,
            GOTO,
            TRANSLATE_SOURCE,
            /** The packet is redirected or handed to a program, and cannot be followed further. */
            DIVERT
        }

        static Verdict of(Kind kind) {
            return new Verdict(kind, "");
        }

        @Override
        public Truth apply(Trial trial) {
            trial.mayDecide(this);
            return Truth.YES;
        }
    }

    List<Rule> rulesOf(String chain) {
        return chains.computeIfAbsent(chain, name -> new ArrayList<>());
    }
}
