package org.starmesh.kernel.firewall;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Follows a packet along every way that it may take through one base chain and the chains that this calls. */
final class ChainWalk {
    /** Bounds the work on a ruleset in which the ways multiply. Beyond it, the packet is taken to pass. */
    private static final int MAX_RULES = 200_000;

    private static final int MAX_DEPTH = 64;

    private final Ruleset ruleset;
    private final Ruleset.BaseChain base;
    private final Trial trial;
    private final boolean skipsDoubtful;
    private int rulesRun;
    private boolean mayPass;
    private boolean mayDivert;
    private @Nullable Culprit dropper;
    private @Nullable Culprit translator;

    /** If it skips the rules that only may apply, it follows a single way. */
    ChainWalk(Ruleset ruleset, Ruleset.BaseChain base, Trial trial, boolean skipsDoubtful) {
        this.skipsDoubtful = skipsDoubtful;
        this.ruleset = ruleset;
        this.base = base;
        this.trial = trial;
        trial.hook = base.hook();
        if (mayReturn(base.name(), 0)) {
            if (base.dropsByPolicy()) {
                dropper = culprit(base.name(), OptionalLong.empty());
            } else {
                mayPass = true;
            }
        }
    }

    /** The last rule that drops the packet, if it has no other fate. */
    Optional<Culprit> dropper() {
        return mayPass || mayDivert || translator != null ? Optional.empty() : Optional.ofNullable(dropper);
    }

    Optional<Culprit> translator() {
        return mayPass || mayDivert ? Optional.empty() : Optional.ofNullable(translator);
    }

    /** Whether later chains may see another packet, or none. */
    boolean mayChangePacket() {
        return mayDivert || translator != null;
    }

    private boolean mayReturn(String chain, int depth) {
        boolean mayReturn = false;
        for (Ruleset.Rule rule : ruleset.chains().getOrDefault(chain, List.of())) {
            if (++rulesRun > MAX_RULES || depth > MAX_DEPTH) {
                mayPass = true;
                return false;
            }
            Trial.Ruling ruling = trial.run(rule);
            if (skipsDoubtful && ruling.applies() == Truth.MAYBE) {
                continue;
            }
            boolean mayGoOn = ruling.applies() != Truth.YES || ruling.verdicts().isEmpty();
            for (Ruleset.Verdict verdict : ruling.verdicts()) {
                switch (verdict.kind()) {
                    case ACCEPT -> mayPass = true;
                    case DROP -> dropper = culprit(chain, OptionalLong.of(rule.number()));
                    case CONTINUE -> mayGoOn = true;
                    case RETURN -> mayReturn = true;
                    case JUMP -> mayGoOn |= mayReturn(verdict.chain(), depth + 1);
                    case GOTO -> mayReturn |= mayReturn(verdict.chain(), depth + 1);
                    case TRANSLATE_SOURCE -> translator = culprit(chain, OptionalLong.of(rule.number()));
                    case DIVERT -> mayDivert = true;
                }
            }
            if (!mayGoOn) {
                return mayReturn;
            }
        }
        return true;
    }

    private Culprit culprit(String chain, OptionalLong rule) {
        return new Culprit(ruleset.table(), base.hook(), base.name(), chain, rule);
    }
}
