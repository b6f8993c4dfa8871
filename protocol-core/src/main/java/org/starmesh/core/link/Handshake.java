package org.starmesh.core.link;

import java.util.Optional;
import java.util.random.RandomGenerator;
import org.starmesh.core.Address;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.output.Outbox;

/** The greetings on one link. They show that it works both ways, and tell each end how well the other hears it. */
final class Handshake {
    /** A peer that has greeted us this lately is taken to hear us. */
    private static final long GREETING_PROOF_MILLIS = 60_000;

    private final Peer peer;
    private final Port port;
    private final LinkQuality quality;
    private final Outbox outbox;
    private final Question question;
    private Optional<Address> theirLinkLocal = Optional.empty();
    private Optional<Address> toldLinkLocal = Optional.empty();
    private double toldDelivery = 1;
    private long greetedAt = -Router.NEVER;
    private int owedAnswer;
    private boolean hasAnswered;

    /** The peer has restarted, and reports a blank measurement until our echo has reached it. */
    private boolean awaitsEcho;

    Handshake(Peer peer, Port port, LinkQuality quality, Outbox outbox, RandomGenerator random) {
        this.peer = peer;
        this.port = port;
        this.quality = quality;
        this.outbox = outbox;
        question = new Question(random);
    }

    /** Greets the peer from that time on, until its daemon answers. */
    void ask(long from) {
        question.open(from);
    }

    void peerRestarted(long now) {
        awaitsEcho = true;
        question.close();
        question.open(now);
    }

    void tellChangedLinkLocal(long now) {
        if (!port.meshInterface().linkLocal().equals(toldLinkLocal)) {
            question.renew(now);
        }
    }

    void tellChangedDelivery(long now) {
        if (quality.deliveryIn() != toldDelivery) {
            question.renew(now);
        }
    }

    /** Returns whether it answers our open question. */
    boolean receive(LinkMessage.Greeting greeting, long now) {
        quality.countUpTo(greeting.sequence(), false);
        boolean answers = question.answeredBy(greeting.answer());
        greetedAt = now;
        question.hurry(now);
        awaitsEcho &= !answers;
        if (!awaitsEcho) {
            quality.reportedOut(greeting.delivery());
        }
        quality.recall(greeting.echo());
        theirLinkLocal = greeting.linkLocal();
        owedAnswer = greeting.question() != 0 ? greeting.question() : owedAnswer;
        return answers;
    }

    void greet(boolean linkIsUp, long now) {
        if (now >= question.nextAt()) {
            question.asked(linkIsUp || now - greetedAt < GREETING_PROOF_MILLIS, now);
        }
        toldDelivery = quality.deliveryIn();
        toldLinkLocal = port.meshInterface().linkLocal();
        hasAnswered |= owesAnswer();
        outbox.unicast(
                peer,
                new LinkMessage.Greeting(
                        question.number(),
                        owedAnswer,
                        toldDelivery,
                        quality.deliveryOut().orElse(1),
                        port.sequence(),
                        port.losses(),
                        toldLinkLocal));
        owedAnswer = 0;
    }

    void end() {
        hasAnswered = false;
        owedAnswer = 0;
        question.close();
    }

    boolean owesAnswer() {
        return owedAnswer != 0;
    }

    /** Once we have answered, the peer may hold the link to be up while we do not. */
    boolean hasAnswered() {
        return hasAnswered;
    }

    boolean isHopeless() {
        return question.isHopeless();
    }

    long nextGreetingAt() {
        return question.nextAt();
    }

    /** Empty unless both ends have a link-local address. */
    Optional<Peer> ipv6Peer() {
        return port.meshInterface().linkLocal().isEmpty()
                ? Optional.empty()
                : theirLinkLocal.map(address -> new Peer(peer.interfaceName(), address));
    }
}
