(** * A raise by the paper's delta is forced, and makes progress *)

From Coq Require Import Bool List NArith QArith Lia Lqa.
From ExactAuction Require Import Spec Tables Groups Checker Reflection Method Demand Trees Forced.
Import ListNotations.

Definition open_pairs a s :=
  filter (fun e => affords a (prices a s) (fst e) (snd e)) (list_prod (all_bidders a) (choices a)).

Section A_tree_with_no_end.
  Context (a : auction) (s : state) (root : bidder) (tree : list edge).
  Context (Hstable : stable a s) (Hroot : is_bidder a root) (Hwaiting : matched s root = None).
  Context (Htree : alternating a s root tree) (Hmaximal : maximal a s root tree).
  Context (Hstuck : ends a s tree = []).

  Let d := delta a s root tree.
  Let s' := raise a s root tree.
  Let p := prices a s.
  Let q := prices a s'.
  Let inside c := In c (map fst tree).
  Let is_member := member s root tree.

  Lemma all_are_held c :
    inside c -> exists j h, c = Some j /\ holder a s c = Some h /\ matched s h = Some c.
  Proof.
    intro Hc. destruct (holder a s c) as [h |] eqn:Hholder.
    - apply holder_iff in Hholder as []; [| assumption]. destruct c; [eauto | easy].
    - destruct (@in_nil _ c). rewrite <- Hstuck. apply filter_In. now rewrite Hholder.
  Qed.

  Lemma dummy_is_outside : ~ inside None.
  Proof. now intros (j & _ & ? & _)%all_are_held. Qed.

  (** ** Delta is the least step *)

  Definition is_step x := exists i, is_member i /\
    ((exists c, can_have a p i c /\ ~ inside c /\ x = best_gain a p i - gain a p i c) \/
     (exists j m, wants a p i (Some j) /\ max_price a i j = Limit m /\ x = m - p j)).

  Lemma delta_is_least : is_step d /\ forall x, is_step x -> d <= x.
  Proof.
    unfold d, delta. fold p. set (steps := flat_map _ _).
    assert (Hsteps : forall x, In x steps <-> is_step x).
    { intro x. unfold steps, steps_out. rewrite in_flat_map.
      split; intros (i & Hi%(in_members a s root Hstable) & Hx); exists i; (split; [assumption |]);
        rewrite in_app_iff, in_map_iff, in_flat_map in *.
      - destruct Hx as [(c & <- & [?%in_affordable ?%not_is_in]%filter_In) | ([j |] & Hj & Hx)];
          [left; eauto | right | easy].
        apply in_first_choices in Hj. cbn in Hx. destruct (max_price a i j) eqn:Hlimit; [| easy].
        destruct Hx as [<- | []]. eauto.
      - destruct Hx as [(c & Hc & Hout & ->) | (j & m & Hj & Hlimit & ->)].
        + left. exists c. now rewrite filter_In, in_affordable, not_is_in.
        + right. exists (Some j). rewrite in_first_choices. cbn. rewrite Hlimit. cbn. auto. }
    split; [| intros x Hx%Hsteps; now apply least_spec].
    apply Hsteps, (least_spec _ (best_gain a p root - gain a p root None)), Hsteps.
    exists root. split; [now left |]. eauto 6 using can_have_dummy, dummy_is_outside.
  Qed.

  Lemma delta_is_positive : 0 < d.
  Proof.
    destruct delta_is_least as [(i & Hi & [(c & Hc & Hout & ->) | (j & m & Hj & Hlimit & ->)]) _].
    - apply Qnot_le_lt. intro Hgap. apply Hout, (Hmaximal i c Hi), wants_iff. fold p.
      split; [assumption | lra].
    - destruct Hj as [[_ Haffords] _]. cbn in Haffords. rewrite Hlimit in Haffords.
      apply below_limit in Haffords. lra.
  Qed.

  (** ** The new prices *)

  Lemma new_price j : q j == p j + if is_in (map fst tree) (Some j) then d else 0.
  Proof.
    unfold q, s', raise, prices at 1, raise_prices. cbn [raised]. fold d. generalize d. intro x.
    unfold level. induction (map fst tree) as [| [j' |] rest IH]; [| | assumption].
    - symmetry. apply Qplus_0_r.
    - cbn [fold_right is_in existsb same]. rewrite get_set.
      destruct (N.eqb_spec j j') as [-> |]; [apply Qred_correct | assumption].
  Qed.

  Lemma new_gain i c : gain a q i c == gain a p i c - if is_in (map fst tree) c then d else 0.
  Proof.
    destruct c as [j |]; cbn [gain]; [pose proof (new_price j); lra |].
    destruct (is_in_spec (map fst tree) None); [now destruct dummy_is_outside | lra].
  Qed.

  Lemma afforded_before i c : affords a q i c = true -> affords a p i c = true.
  Proof.
    apply affords_if_no_dearer. intro j. pose proof (new_price j). pose proof delta_is_positive.
    destruct (is_in _ _); lra.
  Qed.

  Lemma could_have {i c} : can_have a q i c -> can_have a p i c.
  Proof. now intros [? ?%afforded_before]. Qed.

  Lemma gains_fall i c : gain a q i c <= gain a p i c.
  Proof. pose proof (new_gain i c). pose proof delta_is_positive. destruct (is_in _ _); lra. Qed.

  Lemma outside_stays_wanted i c : ~ inside c -> wants a p i c -> wants a q i c.
  Proof.
    intros Hout [[Hc Haffords] Hbest]. pose proof (new_gain i c) as Hsame.
    destruct (is_in_spec (map fst tree) c); [contradiction |]. split.
    - split; [assumption |]. destruct c as [j |]; [| easy].
      apply below_if_no_dearer with (2 := Haffords). cbn [gain] in Hsame. lra.
    - intros c' Hc'%could_have%Hbest. pose proof (gains_fall i c'). lra.
  Qed.

  Lemma members_lose_delta {i c} :
    is_member i -> can_have a p i c -> gain a q i c <= best_gain a p i - d.
  Proof.
    intros Hi Hc. pose proof (new_gain i c). pose proof (best_gain_bounds a Hc).
    destruct (is_in_spec (map fst tree) c); [lra |].
    enough (d <= best_gain a p i - gain a p i c) by lra. apply delta_is_least. exists i. eauto 6.
  Qed.

  Lemma first_choices_lose_delta {i c} :
    is_member i -> wants a p i c -> best_gain a p i - d <= gain a q i c.
  Proof.
    intros Hi [_ Hbest]%wants_iff. pose proof (new_gain i c). pose proof delta_is_positive.
    destruct (is_in _ _); lra.
  Qed.

  Lemma wanted_stays_ahead i c c' :
    is_member i -> wants a p i c -> can_have a p i c' -> gain a q i c' <= gain a q i c.
  Proof.
    intros Hi Hc Hc'.
    exact (Qle_trans _ _ _ (members_lose_delta Hi Hc') (first_choices_lose_delta Hi Hc)).
  Qed.

  Lemma inside_stays_wanted i c :
    is_member i -> wants a p i c -> affords a q i c = true -> wants a q i c.
  Proof.
    intros Hi Hc Haffords. split; [split; [apply Hc | assumption] |].
    intros c' Hc'%could_have. now apply wanted_stays_ahead.
  Qed.

  Lemma members_are_rivals i j : is_member i -> wants a p i (Some j) -> is_rival a q j i.
  Proof.
    intros Hi Hj. split.
    - destruct (max_price a i j) as [m |] eqn:Hlimit; [apply Qle_bool_iff | easy].
      assert (d <= m - p j) by (apply delta_is_least; exists i; eauto 7).
      pose proof (new_price j). pose proof delta_is_positive. destruct (is_in _ _); lra.
    - intros c Hc%could_have. now apply (wanted_stays_ahead i (Some j)).
  Qed.

  (** ** The raise is a stage: the rivals for an item are its parent and its holder *)

  Definition listing_of (e : edge) :=
    let j := match fst e with Some j => j | None => 0%N end in
    Listing j (Qred (p j + d)) (snd e) (match holder a s (fst e) with Some h => h | _ => root end).

  Lemma raise_is_lift : raised s' = lift (raised s) (map listing_of tree).
  Proof.
    unfold s', raise, raise_prices. cbn [raised]. fold d. generalize dummy_is_outside.
    unfold inside.
    generalize tree. intro part.
    induction part as [| [[j |] i] older IH]; cbn [map In fst]; intro Hout.
    - reflexivity.
    - cbn [lift fold_right]. f_equal. tauto.
    - tauto.
  Qed.

  (** The holder of the newest item is a leaf, so joining it merges no two of the older members. *)
  Lemma tree_has_no_cycle part : alternating a s root part -> incl part tree -> forall g,
    coherent g ->
    (forall i i', member s root part i -> member s root part i' -> group g i = group g i' ->
      i = i') ->
    no_cycle g (map listing_of part) = true.
  Proof.
    induction 1 as [| c i older _ IH Hi _ Hnew]; [easy |].
    intros [Hin%(in_map fst) Holder]%incl_cons_inv g Hg Happart.
    destruct (all_are_held c Hin) as (j & h & -> & Hholder & Hh).
    cbn [map no_cycle listing_of rival_1 rival_2 fst snd]. rewrite Hholder.
    assert (Hleaf : forall b, member s root older b -> group g b <> group g h).
    { intros b Hb Hsame%Happart; [| now apply member_of_older | right; exists j; cbn; auto].
      destruct Hb as [| (j' & ? & ?)]; congruence. }
    destruct (join_renames g _ _ Hg (Hleaf i Hi)) as (Hjoined & x & y & Hends & Hrenamed).
    rewrite (proj2 (N.eqb_neq _ _) (Hleaf i Hi)). apply IH; try assumption.
    intros b b' Hb Hb'. rewrite !Hrenamed. intro Hsame. apply Happart; auto using member_of_older.
    apply Hleaf in Hb, Hb'. unfold rename in Hsame.
    destruct (N.eqb_spec (group g b) x), (N.eqb_spec (group g b') x), Hends as [[] | []];
      congruence.
  Qed.

  Lemma raise_is_forced : forced a (raised s) -> forced a (raised s').
  Proof.
    intro Hforced. rewrite raise_is_lift. apply by_stage; [assumption | split].
    - apply (NoDup_map_inv Some). rewrite !map_map.
      rewrite (map_ext_in _ fst); [apply (choices_are_distinct _ _ _ Htree) |].
      now intros [c i] (j & _ & [= ->] & _)%(in_map fst)%all_are_held.
    - intros l (e & <- & _)%in_map_iff. cbn [listing_of listed listed_price]. rewrite Qred_correct.
      pose proof delta_is_positive. unfold p, prices. lra.
    - rewrite <- raise_is_lift. intros l b ([c i] & <- & Hin)%in_map_iff Hb.
      pose proof (in_map fst _ _ Hin) as Hc.
      destruct (all_are_held c Hc) as (j & h & -> & Hholder & Hh).
      assert (Hwants : is_member b /\ wants a p b (Some j)).
      { destruct Hb as [<- | [<- | []]]; cbn [listing_of rival_1 rival_2 fst snd].
        - apply (edges_are_wanted _ _ _ Htree Hin).
        - rewrite Hholder. split; [right; eauto | now apply Hstable]. }
      destruct Hwants as [Hmember Hwants]. split; [apply in_choices, Hwants |].
      split; [apply (member_is_bidder a s root Hstable Hroot Hmember) | now apply
        members_are_rivals].
    - apply (tree_has_no_cycle tree Htree (incl_refl _) _ singletons_coherent).
      intros i i'. now rewrite !group_of_singleton.
  Qed.

  (** ** The new matching *)

  Lemma still_matched i c : matched s' i = Some c <-> matched s i = Some c /\ wants a q i c.
  Proof.
    unfold s', raise at 1. cbn [matched]. set (kept := filter _ _).
    assert (Hkept : existsb (N.eqb i) kept = true <-> In i kept).
    { rewrite existsb_exists. split; [now intros (? & ? & ->%N.eqb_eq) | eauto using N.eqb_refl]. }
    unfold kept at 2 in Hkept. rewrite filter_In, in_all_bidders in Hkept.
    destruct (matched s i) as [held |] eqn:Hi; [| now destruct (existsb _ _)].
    rewrite <- (reflect_iff _ _ (is_in_spec _ _)), in_first_choices in Hkept.
    apply Hstable in Hi as [Hi _]. split.
    - destruct (existsb _ _); [intros [= ->] | easy]. split; [reflexivity | now apply Hkept].
    - intros [[= ->] Hwants]. now rewrite (proj2 Hkept).
  Qed.

  Lemma raise_is_stable : stable a s' /\ matched s' root = None.
  Proof.
    split; [split |].
    - intros i c [Hi%Hstable Hwants]%still_matched. easy.
    - intros i i' j [Hi _]%still_matched [Hi' _]%still_matched.
      now apply (one_holder a s Hstable i i' j).
    - destruct (matched s' root) eqn:Hmatched; [| reflexivity].
      apply still_matched in Hmatched as []. congruence.
  Qed.

  (** ** If nobody is priced out, then nobody is displaced, and the tree grows *)

  Section Nobody_is_priced_out.
    Context (Hopen : forall i c, is_bidder a i -> can_have a p i c -> can_have a q i c).

    Lemma member_wants i c :
      is_member i -> can_have a p i c -> best_gain a p i - d <= gain a q i c -> wants a q i c.
    Proof.
      intros Hi Hc Hgain. split; [apply Hopen; eauto using member_is_bidder |].
      intros c' Hc'%could_have. pose proof (members_lose_delta Hi Hc'). lra.
    Qed.

    Lemma member_still_wants i c : is_member i -> wants a p i c -> wants a q i c.
    Proof. intros Hi Hc. apply member_wants; auto using first_choices_lose_delta. apply Hc. Qed.

    Lemma nobody_is_displaced i : matched s' i = matched s i.
    Proof.
      destruct (matched s i) as [c |] eqn:Hi.
      2: { destruct (matched s' i) eqn:Hnew; [apply still_matched in Hnew as [] |]; congruence. }
      apply still_matched. split; [assumption |].
      destruct (holds_wanted a s Hstable i c Hi) as [_ Hwants].
      destruct (is_in_spec (map fst tree) c) as [Hin |]; [| now apply outside_stays_wanted].
      destruct (all_are_held c Hin) as (j & _ & -> & _). apply member_still_wants; [right |]; eauto.
    Qed.

    Lemma tree_grows next :
      maximal a s' root next -> (length (map fst tree) < length (map fst next))%nat.
    Proof.
      intro Hnext.
      assert (Hmembers : forall part i, incl (map fst part) (map fst next) ->
        member s root part i -> member s' root next i).
      { intros part i Hincl [| (j & Hi & Hj)]; [now left | right].
        exists j. rewrite nobody_is_displaced. auto. }
      assert (Hkept : forall part, alternating a s root part -> incl part tree ->
        incl (map fst part) (map fst next)).
      { induction 1 as [| c i older _ IH Hi]; [easy |]. intros [Hin Holder%IH]%incl_cons_inv.
        destruct (edges_are_wanted _ _ _ Htree Hin).
        apply incl_cons; [apply (Hnext i) |]; eauto using member_still_wants. }
      specialize (Hkept tree Htree (incl_refl _)).
      destruct delta_is_least as [(i & Hi & [(c & Hc & Hout & Hd) | (j & m & Hj & Hlimit & Hd)]) _].
      - apply (NoDup_incl_length (l := c :: map fst tree)).
        + constructor; [assumption | apply (choices_are_distinct _ _ _ Htree)].
        + apply incl_cons; [apply (Hnext i); [eauto |] | assumption].
          apply member_wants; try assumption. pose proof (new_gain i c).
          destruct (is_in_spec (map fst tree) c); [easy |]. rewrite Hd. lra.
      - destruct (member_still_wants i _ Hi Hj) as [[_ Haffords] _]. cbn [affords] in Haffords.
        rewrite Hlimit in Haffords. apply below_limit in Haffords. pose proof (new_price j) as Hq.
        destruct (is_in_spec (map fst tree) (Some j)) as [| []]; [| now apply (Hmaximal i)].
        rewrite Hd in Hq. lra.
    Qed.
  End Nobody_is_priced_out.

  Lemma raise_makes_progress :
    (length (open_pairs a s') < length (open_pairs a s))%nat \/
    open_pairs a s' = open_pairs a s /\ unmatched a s' = unmatched a s /\
    forall next, maximal a s' root next -> (length (map fst tree) < length (map fst next))%nat.
  Proof.
    edestruct (fewer_or_same _ _ (list_prod (all_bidders a) (choices a))
      (fun e => afforded_before (fst e) (snd e))) as [| Hsame]; [now left | right].
    assert (Hopen : forall i c, is_bidder a i -> can_have a p i c -> can_have a q i c).
    { intros i c Hi%in_all_bidders [Hc Haffords]. split; [assumption |].
      enough (Hin : In (i, c) (open_pairs a s')) by now apply filter_In in Hin.
      unfold open_pairs. fold q. rewrite Hsame. apply filter_In. auto using in_prod. }
    split; [exact Hsame | split; [| exact (tree_grows Hopen)]].
    apply filter_ext. intro i. now rewrite nobody_is_displaced.
  Qed.
End A_tree_with_no_end.
