export default {
  exempt: {
    'more parts than k': 'The dips between separate parts are all infinitely deep; it keeps them, and warns',
    'a cluster that will not split': 'Two lone points beside a pile are no peaks of the density',
  },
};
