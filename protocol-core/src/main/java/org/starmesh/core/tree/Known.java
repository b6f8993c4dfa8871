package org.starmesh.core.tree;

/** Gives an equal value that is in memory already, if there is one. All the neighbors report much the same. */
public interface Known {
    Known NOTHING = new Known() {};

    default Announcement shared(Announcement announcement) {
        return announcement;
    }

    default LinkState shared(LinkState state) {
        return state;
    }
}
