(** * Alternating trees: they can be grown until maximal, and augmented along *)

From Coq Require Import Bool List NArith QArith Lia.
From ExactAuction Require Import Spec Tables Checker Reflection Method Demand.
Import ListNotations.

Definition member s (root : bidder) (tree : list edge) i :=
  i = root \/ exists j, matched s i = Some (Some j) /\ In (Some j) (map fst tree).

Lemma member_of_older s root e tree i : member s root tree i -> member s root (e :: tree) i.
Proof. intros [| (j & ? & ?)]; [now left | right; exists j; cbn; auto]. Qed.

Section Trees.
  Context (a : auction) (s : state) (root : bidder).

  Inductive alternating : list edge -> Prop :=
    | only_root : alternating []
    | one_more c i tree : alternating tree -> member s root tree i -> wants a (prices a s) i c ->
      ~ In c (map fst tree) -> alternating ((c, i) :: tree).

  Definition maximal (tree : list edge) :=
    forall i c, member s root tree i -> wants a (prices a s) i c -> In c (map fst tree).

  Lemma edges_are_wanted {tree c i} :
    alternating tree -> In (c, i) tree -> member s root tree i /\ wants a (prices a s) i c.
  Proof.
    induction 1 as [| c' i' tree _ IH]; [easy |].
    intros [[= -> ->] | []%IH]; auto using member_of_older.
  Qed.

  Lemma choices_are_distinct {tree} : alternating tree -> NoDup (map fst tree).
  Proof. induction 1; now constructor. Qed.

  Lemma tree_is_small {tree} :
    alternating tree -> (length (map fst tree) <= length (choices a))%nat.
  Proof.
    intro Htree. apply NoDup_incl_length; [now apply choices_are_distinct |].
    intros c ([c' i] & <- & Hin)%in_map_iff. now apply (edges_are_wanted Htree Hin).
  Qed.

  Context (Hstable : stable a s).

  Lemma in_members tree i : In i (members a s root tree) <-> member s root tree i.
  Proof.
    unfold members, member. cbn [In]. rewrite in_flat_map.
    split; (intros [| H]; [now left | right]).
    - destruct H as (c & Hc & Hi). destruct (holder a s c) eqn:Hholder; [| easy].
      destruct Hi as [-> | []]. apply holder_iff in Hholder as []; [| assumption].
      destruct c as [j |]; [now exists j | easy].
    - destruct H as (j & Hi & Hj). exists (Some j).
      rewrite (proj2 (holder_iff a (Some j) i Hstable)); cbn; easy || auto.
  Qed.

  Lemma in_new_edges tree c i :
    In (c, i) (new_edges a s root tree) <->
    member s root tree i /\ wants a (prices a s) i c /\ ~ In c (map fst tree).
  Proof.
    unfold new_edges. rewrite filter_In, not_is_in, in_flat_map, <- in_members, <- in_first_choices.
    split.
    - now intros [(i' & Hi & (c' & [= -> ->] & Hc)%in_map_iff) Hnew].
    - intros (Hi & Hc & Hnew). split; [exists i | assumption].
      split; [assumption | now apply (in_map (fun c => (c, i)))].
  Qed.

  Lemma grow_spec ties room : forall tree,
    alternating tree -> (length (choices a) <= room + length (map fst tree))%nat ->
    alternating (grow a ties room s root tree) /\ maximal (grow a ties room s root tree).
  Proof.
    induction room as [| room IH]; intros tree Htree Hroom; cbn [grow].
    - split; [assumption |]. intros i c Hi Hc.
      destruct (is_in_spec (map fst tree) c) as [| Hnew]; [assumption |].
      pose proof (tree_is_small (one_more c i tree Htree Hi Hc Hnew)). cbn [map length] in *. lia.
    - pose proof (pick_spec (which_edge ties s tree) (new_edges a s root tree)) as Hpick.
      destruct (pick _ _) as [[c i] |].
      + apply in_new_edges in Hpick. apply IH; [now constructor | cbn [map length]; lia].
      + split; [assumption |]. intros i c Hi Hc.
        destruct (is_in_spec (map fst tree) c); [assumption |].
        destruct (@in_nil _ (c, i)). rewrite <- Hpick. now apply in_new_edges.
  Qed.

  Lemma maximal_tree_spec ties :
    alternating (maximal_tree a ties s root) /\ maximal (maximal_tree a ties s root).
  Proof. apply grow_spec; [constructor | lia]. Qed.

  Context (Hroot : is_bidder a root) (Hwaiting : matched s root = None).

  Lemma member_is_bidder {tree i} : member s root tree i -> is_bidder a i.
  Proof.
    intros [-> | (j & Hi & _)]; [assumption | now apply (holds_wanted a s Hstable i _ Hi)].
  Qed.

  (** ** Augmenting *)

  Lemma augment_uses_edges tree : forall c b,
    augment (matched s) tree c b = matched s b \/
    exists c', augment (matched s) tree c b = Some c' /\ In (c', b) tree.
  Proof.
    induction tree as [| [c' i] older IH]; intros c b; [now left |]. cbn [augment In].
    destruct (same_spec c c') as [<- |].
    - destruct (N.eqb_spec b i) as [-> |]; [eauto |].
      destruct (matched s i) as [above |]; [| now left].
      destruct (IH above b) as [| (? & ? & ?)]; eauto.
    - destruct (IH c b) as [| (? & ? & ?)]; eauto.
  Qed.

  Lemma augment_matches_root {tree} :
    alternating tree -> forall c, In c (map fst tree) -> augment (matched s) tree c root <> None.
  Proof.
    induction 1 as [| c' i older _ IH Hi]; [easy |]. intros c Hc. cbn [augment].
    destruct (same_spec c c'); [| apply IH; destruct Hc; [cbn in *; congruence | assumption]].
    destruct (N.eqb_spec root i); [easy |]. destruct Hi as [| (j & -> & Hj)]; [congruence | auto].
  Qed.

  (** Only a bidder who held the end of the path can come to share an item. *)
  Lemma augment_sells_once {tree} : alternating tree -> forall c b b' j,
    (c <> None -> matched s b <> Some c /\ matched s b' <> Some c) ->
    augment (matched s) tree c b = Some (Some j) -> augment (matched s) tree c b' = Some (Some j) ->
    b = b'.
  Proof.
    induction 1 as [| c' i older _ IH Hi _ Hnew]; intros c b b' j Hfree; cbn [augment].
    { apply (one_holder a s Hstable). }
    destruct (same_spec c c') as [<- |]; [| now apply IH].
    set (after := match matched s i with Some _ => _ | None => _ end).
    assert (Hheld : forall x, after x = Some c -> matched s x = Some c).
    { intro x. unfold after. destruct (matched s i) as [above |]; [| easy].
      destruct (augment_uses_edges older above x) as [-> | (c' & -> & Hin)]; [easy |].
      intros [= ->]. now apply (in_map fst) in Hin. }
    destruct (N.eqb_spec b i), (N.eqb_spec b' i); [congruence | | |].
    - intros [= ->] Hb'%Hheld. now destruct Hfree.
    - intros Hb [= ->]. apply Hheld in Hb. now destruct Hfree.
    - unfold after. destruct Hi as [-> | (above & Hi & _)].
      + rewrite Hwaiting. apply (one_holder a s Hstable).
      + rewrite Hi. apply IH.
        split; intro Hx; pose proof (one_holder a s Hstable _ _ _ Hx Hi); easy.
  Qed.

  Lemma augment_spec tree c :
    let s' := {| matched := augment (matched s) tree c; raised := raised s |} in
    alternating tree -> In c (ends a s tree) ->
    stable a s' /\ (length (unmatched a s') < length (unmatched a s))%nat.
  Proof.
    intros s' Htree [Hc Hfree]%filter_In. split; [split |]; cbn [matched s'].
    - intros i c'. destruct (augment_uses_edges tree c i) as [-> | (c'' & -> & Hin)].
      + apply Hstable.
      + intros [= ->]. destruct (edges_are_wanted Htree Hin). eauto using member_is_bidder.
    - intros i i' j. apply (augment_sells_once Htree). intro Hitem.
      split; intro Hx; now rewrite (proj2 (holder_iff a c _ Hstable) (conj Hitem Hx)) in Hfree.
    - unfold unmatched.
      destruct (fewer_or_same (fun i => is_none (matched s' i)) (fun i => is_none (matched s i))
        (all_bidders a)) as [| Hsame]; [| assumption |].
      + intro i. cbn [matched s'].
        now destruct (augment_uses_edges tree c i) as [-> | (? & -> & _)].
      + assert (Hin : In root (unmatched a s')).
        { unfold unmatched. now rewrite Hsame, filter_In, in_all_bidders, Hwaiting. }
        apply filter_In in Hin as [_ Hin]. pose proof (augment_matches_root Htree c Hc).
        cbn [matched s'] in Hin. now destruct (augment _ _ _ _).
  Qed.
End Trees.
